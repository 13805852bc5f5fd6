// Runs on a real device, through Dawn.
import { beforeAll, expect, test } from "vitest";
import type { GpuHandle } from "../../src/backends/gpu/runtime/device.js";
import { onGpu } from "../../src/bench/compare.js";
import { withOverrides } from "../../src/bench/override.js";
import { breakDown, profileGpu } from "../../src/bench/profile.js";
import { timed } from "../../src/bench/timing.js";
import { traced } from "../../src/bench/trace.js";
import { cycled, withOptions, type Workload } from "../../src/bench/workload.js";
import { findGpu } from "../../src/node/gpu.js";
import { solve } from "../../src/node/index.js";
import { modelOf } from "../support/solved.js";

const STEPS = 20;
const decay: Workload = {
  solve,
  model: modelOf({ parameters: { k: 1 }, states: { y: 1 }, derivatives: { y: "-k * y" } }),
  options: { rtol: 1e-4, span: [0, 1], audit: false },
  members: cycled({ k: [1, 2, 3] }),
};
const fixedSteps = withOptions(decay, { fixedStep: 1 / STEPS, precision: "f32" });

let gpu: GpuHandle;
beforeAll(async () => {
  const found = await findGpu(true);
  if ("advice" in found) throw new Error(found.advice);
  gpu = found.handle;
});

test("a profile has a call of `step` for each step, and leaves out the self-test", async () => {
  const { kernels = [], timestamps, readbacks } = await profileGpu(fixedSteps, gpu, 1);
  expect(kernels.find(({ name }) => name === "step")?.calls).toBe(STEPS);
  expect(kernels.map(({ name }) => name).join()).not.toMatch(/self-test/);
  expect(timestamps?.unusable).toBe(0);
  // The last one only fetches the result.
  expect(readbacks.calls).toBe(STEPS + 1);
});

test("a device without timestamps still gives the controller and the readbacks", async () => {
  const without = { features: new Set(), createQuerySet: undefined };
  const profile = await withOverrides(gpu.device, without, () => profileGpu(fixedSteps, gpu, 1));
  const rounds = { calls: STEPS + 1 };
  expect(profile).toMatchObject({ kernels: undefined, controller: rounds, readbacks: rounds });
});

test("a trace changes no result, and is taken off the device", async () => {
  const run = () => timed(onGpu(decay, gpu), 3);
  const [{ result }, { awaited }] = await traced(gpu.device, run);
  const noted = awaited.length;
  expect(result.precisions.f32).toBe(3);
  expect(result.values).toEqual((await run()).result.values);
  expect(awaited).toHaveLength(noted);
});

test("stamps stay in order when the query set is used again", async () => {
  const long = onGpu(withOptions(fixedSteps, { fixedStep: 1 / 1100 }), gpu);
  const [, { dispatches, stamps = [] }] = await traced(gpu.device, () => timed(long, 1));
  expect(stamps).toHaveLength(2 * dispatches.length);
  // The set is emptied when it holds so many.
  expect(stamps.length).toBeGreaterThan(2048);
  expect(stamps.findIndex((stamp, i) => stamp === 0n || stamp < stamps[i - 1])).toBe(-1);
});

test("each precision's kernels are kept apart", async () => {
  const [, trace] = await traced(gpu.device, async () => {
    for (const precision of ["f32", "df64"] as const)
      await timed(onGpu(withOptions(decay, { precision }), gpu), 1);
  });
  const steps = breakDown(trace, 1).kernels?.filter(({ name }) => name === "step");
  expect(steps?.map(({ variant }) => variant)).toEqual([1, 2]);
});
