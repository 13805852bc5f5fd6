// The method is written twice, in WGSL and in WebAssembly. Given the same attempts, both must
// report the same.
import { describe, expect, onTestFinished, test } from "vitest";
import { Ending, Report } from "../../src/backends/interface.js";
import type { ModelSpec } from "../../src/index.js";
import { FIRST_GUESS } from "../../src/tuning/sweeps.js";
import { range, worstError } from "../support/numbers.js";
import { pageModule } from "../support/page.js";
import { onCpu, type Attempt, type Course } from "./by-hand.page.js";

const { onGpu } = pageModule<typeof import("./by-hand.page.js")>(
  new URL("./by-hand.page.ts", import.meta.url),
);

/** Nonlinear and forced, with one stiff state that starts away from where it settles. */
const small: ModelSpec = {
  parameters: { k: 300 },
  states: { x: 1, v: 0, z: 0.9 },
  derivatives: { x: "v", v: "sin(1.3*t) - x - 0.3*v - 0.2*x*z", z: "k*(x^2 - z) + v" },
};

/** Large enough for the kernels that save memory traffic, and for a workgroup's dense LU. */
const SIZE = 33;
const cell = (i: number) => (i < 0 ? "sin(1.3*t)" : `u${Math.min(i, SIZE - 1)}`);
const large: ModelSpec = {
  states: Object.fromEntries(range(SIZE).map((i) => [cell(i), 0.1 + 0.01 * i])),
  derivatives: Object.fromEntries(
    range(SIZE).map((i) => [
      cell(i),
      `40*(${cell(i - 1)} - 2*${cell(i)} + ${cell(i + 1)}) - ${cell(i)}^3`,
    ]),
  ),
};

/**
 * A start, and then at each order: a steady step, a longer one, one that is far too long, and one
 * that expects fast sweeps. Last come a fall to the lowest order and a fresh start.
 */
function attemptsUpTo(highestOrder: number, h: number): Attempt[] {
  const orders = [4, 6, 8, 10, 12, 14, 16].filter((order) => order <= highestOrder);
  const start: Attempt[] = [
    { order: "starter", h, discard: true },
    { order: "starter", h: h / 200 },
    ...range(9).map((n) => ({ order: 4, h: h / 1.8 ** (8 - n) })),
  ];
  const steps = orders.flatMap((order) => [
    { order, h },
    { order, h: 1.1 * h },
    { order, h: 30 * h, discard: true },
    { order, h, expectedRate: 0.05 },
  ]);
  return [...start, ...steps, { order: 4, h }, { order: "starter", h, discard: true }];
}

const ALWAYS = ["rate", "pivotGrowth", "pivotCancellation"] as const;
const NORMS = ["error", "highDifference", "lowDifference", "speed", "startStiffness"] as const;

/** How closely two numbers of a report agree: as a share of their size, and beyond that. */
const AGREEMENT = {
  df64: { share: 1e-3, floor: 0 },
  // f32 rounds each state by a thousandth of the tolerance, and high differences magnify that.
  f32: { share: 0.03, floor: 0.01 },
};

async function compare(course: Course, precision: "f32" | "df64"): Promise<void> {
  const { share, floor } = AGREEMENT[precision];
  const cpu = await onCpu(course);
  const gpu = await onGpu(course, precision);
  for (const [n, attempt] of course.attempts.entries()) {
    const expected = cpu[n].report;
    const found = gpu[n].report;
    const where = `attempt ${n}, of order ${attempt.order}`;
    const converged = expected.ending === Ending.Converged;
    // Only a step that converged leaves a history to go on from.
    expect.soft(converged || attempt.discard, where).toBe(true);
    for (const field of ["ending", "breach", "sweeps"] as const)
      expect.soft(found[field], where).toBe(expected[field]);

    const hasNorms = converged || attempt.order === "starter";
    for (const field of hasNorms ? [...ALWAYS, ...NORMS] : ALWAYS) {
      const message = `${where}: ${field} is ${found[field]}, and ${expected[field]} on the CPU`;
      const difference = Math.abs(found[field] - expected[field]);
      expect.soft(difference, message).toBeLessThanOrEqual(share * expected[field] + floor);
    }
    const inTolerances = worstError(gpu[n].state, cpu[n].state, () => course.tolerance);
    expect.soft(inTolerances, where).toBeLessThan(0.01 + floor);
  }
  expect(cpu.map(({ report }) => report.ending)).toContain(Ending.Diverged);
}

test("every field of a report is compared, but for the GPU's estimate of its own rounding", () => {
  const compared = ["ending", "breach", "sweeps", ...ALWAYS, ...NORMS, "roundingError"];
  expect(compared.sort()).toEqual(Object.keys(new Report()).sort());
});

describe("the two back ends report the same", () => {
  const courseOf = (spec: ModelSpec, highestOrder: number, tolerance: number, h: number) => ({
    spec,
    highestOrder,
    tolerance,
    persistent: false,
    pivoted: false,
    attempts: attemptsUpTo(highestOrder, h),
  });

  test("at every order, in df64", async () => {
    await compare(courseOf(small, 16, 1e-7, 0.12), "df64");
  });

  test("with many states and row exchanges", async () => {
    await compare({ ...courseOf(large, 6, 1e-7, 0.15), pivoted: true }, "df64");
  });

  test("at every order of f32, if the CPU guesses as warily", async () => {
    const { steadyOrder } = FIRST_GUESS;
    onTestFinished(() => void Object.assign(FIRST_GUESS, { steadyOrder }));
    Object.assign(FIRST_GUESS, { steadyOrder: 0 });
    await compare(courseOf(small, 8, 1e-4, 0.2), "f32");
  });
});
