import { describe, expect, test } from "vitest";
import type { ModelSpec, SolveOptions } from "../../src/index.js";
import { inChrome, onCpu } from "../support/back-ends.js";
import { blowUp, decay, robertson, rotor, rotorAt } from "../support/models.js";
import { range, spaced, worstError } from "../support/numbers.js";
import { gpu } from "../support/places.js";
import { expectFewerReadbacks, page } from "./streaks.js";

const stepsPerRound = 16;
const speeds = [1, 2.3, 0.4];
const spinning = { members: { w: speeds }, rtol: 1e-5, atol: 1e-5, stepsPerRound };
const anglesAt = (times: readonly number[]) => speeds.flatMap((w) => times.map((t) => w * t));

describe("with several steps a round on the GPU", () => {
  test("Robertson's problem needs a quarter of the readbacks", () => {
    const members = { k1: spaced(0.02, 0.08, 47) };
    return expectFewerReadbacks(robertson, { members, span: [0, 1e5], rtol: 1e-4, atol: 1e-10 });
  });

  test("the work is counted as the controller counts it", async () => {
    const [single, streaks] = [
      await page.counted(rotor, { ...spinning, stepsPerRound: 1 }),
      await page.counted(rotor, spinning),
    ];
    for (const kind of ["steps", "sweeps", "evaluations", "solves"] as const)
      expect(streaks.work[kind] / single.work[kind], kind).toBeCloseTo(1, 0.7);
    for (const { steps, stepsByOrder } of streaks.members)
      expect(stepsByOrder[4] + stepsByOrder[6]).toBe(steps);
  });

  test.each([
    ["a few", spaced(0, 10, 7), [0, 10]],
    ["many", spaced(0, 10, 400), [0, 10]],
    ["backward", spaced(0, -10, 50), [0, -10]],
  ])("saved times are right, and cost few readbacks: %s", async (_, saveAt, span) => {
    const options = { ...spinning, saveAt, span, set: { k: span[1] > 0 ? 1e6 : -1e6 } };
    const single = await page.counted(rotor, { ...options, stepsPerRound: 1 });
    const streaks = await page.counted(rotor, options);
    expect(streaks.precisions.f64).toBe(0);
    expect(worstError(streaks.values, anglesAt(saveAt).flatMap(rotorAt))).toBeLessThan(2e-4);
    expect(streaks.readbacks).toBeLessThan(single.readbacks / 3);
  });

  test("values that stay on the device are written there", async () => {
    const saveAt = spaced(0, 10, 40);
    const values = await page.kept(rotor, { ...spinning, saveAt, audit: false });
    expect(worstError(values, anglesAt(saveAt).flatMap(rotorAt))).toBeLessThan(2e-4);
  });

  test("expressions and statistics see every step", async () => {
    const saveAt = spaced(1, 10, 9);
    const outputs = { product: "x*v", peak: { max: "x*v" }, mean: { average: "x" } };
    const exact = anglesAt(saveAt).flatMap((angle) => [
      Math.sin(2 * angle) / 2,
      Math.sin(2 * Math.min(angle, Math.PI / 4)) / 2,
      Math.sin(angle) / angle,
    ]);
    const options = { ...spinning, saveAt, outputs, rtol: 1e-9, atol: 1e-9 };
    const single = await page.counted(rotor, { ...options, stepsPerRound: 1 });
    const all = await page.counted(rotor, options);
    expect(worstError(all.values, exact)).toBeLessThan(2e-8);
    expect(all.precisions.df64).toBe(speeds.length);
    expect(all.readbacks).toBeLessThan(single.readbacks / 3);

    const alone = await page.counted(rotor, { ...options, outputs: { product: "x*v" } });
    const products = exact.filter((_, i) => i % 3 === 0);
    expect(worstError(alone.values, products)).toBeLessThan(2e-8);
  });

  test("a forcing is evaluated at the right times, on both sides of a jump", async () => {
    const spec: ModelSpec = { states: { y: 0 }, derivatives: { y: "(t < 107 ? 1 : -2)*cos(t)" } };
    const saveAt = spaced(100, 120, 20);
    const exact = saveAt.map((t) => {
      const afterJump = t > 107 ? Math.sin(t) - Math.sin(107) : 0;
      return Math.sin(Math.min(t, 107)) - Math.sin(100) - 2 * afterJump;
    });
    const options = { span: [100, 120], saveAt, atol: 1e-5, rtol: 1e-5, stepsPerRound };
    const { values, readbacks, work } = await page.counted(spec, options);
    expect(worstError(values, exact)).toBeLessThan(1e-4);
    expect(readbacks).toBeLessThan(work.steps / 3);
  });

  test("a member's result owes nothing to its neighbours, its slot or its batch", async () => {
    const w = range(150).map((i) => 0.2 + ((i * 37) % 50) / 20);
    const options = { ...spinning, saveAt: spaced(0, 10, 60), span: [0, 10] };
    const together = await page.counted(rotor, { ...options, members: { w } });
    const refilled = await page.counted(rotor, {
      ...options,
      members: { w: w.slice(100, 107) },
      chunkSize: 2,
    });
    expect(refilled.members).toEqual(together.members.slice(100, 107));
  });

  test("maxSteps is met exactly, and what was not reached is not a number", async () => {
    const saveAt = spaced(0, 10, 50);
    const options = { ...spinning, members: { w: [2] }, saveAt, precision: "f32" as const };
    const [member] = (await page.counted(rotor, { ...options, maxSteps: 11 })).members;
    expect(member).toMatchObject({ status: "max-steps", steps: 11 });
    const reached = saveAt.flatMap((t) => range(3).map(() => t <= member.timeReached));
    expect(member.values.map(Number.isFinite)).toEqual(reached);
    expect(reached.filter(Boolean).length).toBeGreaterThan(9);
  });

  test.each<[SolveOptions, number, number]>([
    [{ maxStep: 0.01 }, 100, 106],
    [{ fixedStep: 0.01 }, 100, 100],
    [{ fixedStep: 0.01, precision: "df64", rtol: 1e-9 }, 100, 100],
  ])("%j is obeyed", async (options, least, most) => {
    const { work, values, readbacks } = await page.counted(decay, { ...options, stepsPerRound });
    expect(work.steps).toBeGreaterThanOrEqual(least);
    expect(work.steps).toBeLessThanOrEqual(most);
    expect(values[0]).toBeCloseTo(Math.exp(-1), options.precision ? 9 : 5);
    expect(readbacks).toBeLessThan(work.steps / 4);
  });

  test("a member that blows up fails where it does, and its neighbour does not", async () => {
    const { members } = await page.counted(blowUp, { members: { p: [1, -1] }, stepsPerRound });
    expect(members[0].status).not.toBe("ok");
    expect(members[0].timeReached).toBeCloseTo(1, 2);
    expect(members[1]).toMatchObject({ precision: "f32", values: [expect.closeTo(1 / 3, 3)] });
  });

  test("a live ensemble goes on from where a streak left it", async () => {
    const times = [3, 6.5, 10];
    const moves = times.map((to) => ({ to }));
    const calls = await gpu.live(rotor, { ...spinning, audit: false }, moves);
    for (const [i, { values, precisions }] of calls.entries()) {
      expect(precisions.f64).toBe(0);
      expect(worstError(values, anglesAt([times[i]]).flatMap(rotorAt))).toBeLessThan(2e-4);
    }
  });

  test("a round is cut into submissions that the watchdog allows, with the same result", async () => {
    const whole = await page.counted(rotor, spinning);
    const cut = await page.withWatchdog(rotor, spinning, 5e4);
    expect(Math.max(...whole.turns)).toBe(stepsPerRound);
    expect(Math.max(...cut.turns)).toBeLessThan(stepsPerRound / 2);
    expect(cut).toMatchObject({ readbacks: whole.readbacks, members: whole.members });
  });

  test("a run says so if its model's steps must each be looked into", async () => {
    const tank = { states: { h: 1 }, derivatives: { h: "h > 0.5 ? -h : -0.1*h" }, span: [0, 2] };
    const { notes } = await inChrome(tank, { stepsPerRound });
    expect(notes).toEqual([expect.stringMatching(/^stepsPerRound cannot help/)]);
  });

  test("the controller refuses a streak with too large an error", async () => {
    const { precisions, values } = await page.withLaxDevice(rotor, spinning);
    expect(precisions.f64).toBe(speeds.length);
    expect(worstError(values, anglesAt([10]).flatMap(rotorAt))).toBeLessThan(2e-4);
  });
});

test("the CPU has no rounds, and takes no notice of the option", async () => {
  const single = await onCpu(rotor, { ...spinning, stepsPerRound: 1 });
  expect((await onCpu(rotor, spinning)).members).toEqual(single.members);
});
