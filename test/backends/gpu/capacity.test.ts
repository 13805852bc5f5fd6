import { expect, test } from "vitest";
import { capacityFor } from "../../../src/backends/gpu/runtime/capacity.js";
import type { GpuHandle } from "../../../src/backends/gpu/runtime/device.js";
import { sourcesOf } from "../../../src/backends/gpu/code/source.js";
import { bufferBytes } from "../../../src/backends/gpu/runtime/workspace.js";
import { schemesFor } from "../../../src/method/scheme.js";
import { systemOf } from "../../../src/model/system/system.js";
import { problems } from "../../../src/problems/index.js";
import { KERNEL_SHAPE } from "../../../src/tuning/gpu.js";
import { modelOf } from "../../support/solved.js";

const DEFAULT_LIMITS = {
  maxStorageBufferBindingSize: 128 << 20,
  maxBufferSize: 256 << 20,
  maxComputeWorkgroupsPerDimension: 65_535,
};
const handle = {
  device: { limits: DEFAULT_LIMITS },
  adapter: { name: "hardware", software: false },
} as GpuHandle;
/** A tenth of the watchdog's 2 s, on a weak integrated GPU. */
const MOST_OPERATIONS = 2e10;

test.each([
  ["robertson", "f32", false],
  ["emep", "f32", false],
  ["emep", "df64", true],
  ["beam", "f32", true],
  ["beam", "df64", false],
] as const)(
  "ten million members of %s in %s are cut to the default limits and the watchdog",
  (name, precision, pivoted) => {
    const system = systemOf(modelOf(problems[name].spec));
    const variant = { precision, form: "plain", pivoted, schemes: schemesFor(4, 8, 2) } as const;
    const capacity = capacityFor(handle, system, variant, {
      members: 1e7,
      outputs: 100,
      outputsAtOnce: 1,
      sampled: system.size,
      resumes: false,
      persistent: false,
      chunkSize: Infinity,
      memoryBudget: Infinity,
    })!;
    const sources = sourcesOf(system, variant);
    expect(capacity.slots).toBeGreaterThanOrEqual(KERNEL_SHAPE.wave);
    expect(Math.max(...Object.values(bufferBytes(sources, capacity)))).toBeLessThanOrEqual(
      DEFAULT_LIMITS.maxStorageBufferBindingSize,
    );
    // A workgroup takes at least one attempt, or a wave of requests.
    expect(Math.max(capacity.slots, capacity.outputs / KERNEL_SHAPE.wave)).toBeLessThanOrEqual(
      DEFAULT_LIMITS.maxComputeWorkgroupsPerDimension,
    );

    // The linear algebra alone, of ten sweeps with two solves for each of six stages. An operation
    // on pairs is at least ten.
    const [products, entries] = pivoted
      ? [system.size ** 3 / 3, system.size ** 2]
      : [system.elimination.left.length, system.elimination.column.length];
    expect(
      capacity.slots * 2 * (products + 120 * entries) * (precision === "df64" ? 10 : 1),
    ).toBeLessThan(MOST_OPERATIONS);
  },
);

test.each([
  [1000, 1, 1000],
  [20_000, 2, 10_000],
  [1e6, 4, 16_384],
])("on a large card, %i EMEP members make %i batches of %i", (members, batches, slots) => {
  const limits = { maxStorageBufferBindingSize: 2 ** 31, maxBufferSize: 2 ** 31 };
  const card = { ...handle, device: { limits } } as GpuHandle;
  const system = systemOf(modelOf(problems.emep.spec));
  const schemes = schemesFor(4, 6, 2);
  const variant = { precision: "f32", form: "plain", pivoted: false, schemes } as const;
  const demand = {
    members,
    outputs: 1,
    outputsAtOnce: 0,
    sampled: system.size,
    resumes: false,
    persistent: false,
    chunkSize: Infinity,
    memoryBudget: 2 ** 31,
  };
  expect(capacityFor(card, system, variant, demand)).toMatchObject({ batches, slots });
});
