import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { ModelSpec } from "../../src/index.js";
import { BACK_ENDS, onCpu, onGpu } from "../support/back-ends.js";
import { decay } from "../support/models.js";
import { spaced } from "../support/numbers.js";
import { cpu } from "../support/places.js";

/** Nothing happens but for one smooth pulse, whose area is 0.3 √π. */
const pulse: ModelSpec = {
  parameters: { at: 53.3 },
  states: { y: 0 },
  derivatives: { y: "exp(-((t - at)/0.3)^2)" },
  atol: 1e-5,
};
const AREA = 0.3 * Math.sqrt(Math.PI);
const members = { at: [53.3, 7.77, 31.4, 88.5] };
const everyArea = members.at.map(() => expect.closeTo(AREA, 3));

describe.each(BACK_ENDS)("a pulse in the forcing, on the %s", (_, solve) => {
  test.each([undefined, 10, 20, 50, Infinity])(
    "is not leapt over with maxStep %s",
    async (maxStep) => {
      const { values } = await solve(pulse, { span: [0, 100], members, maxStep }, "gpu");
      expect([...values]).toEqual(everyArea);
    },
  );
});

describe("a live ensemble looks at its forcing as often as one solve would", () => {
  test.each([[[100]], [[1, 2, 100]], [spaced(10, 100, 10)]])(
    "through the times %j",
    async (times) => {
      const calls = await cpu.live(
        pulse,
        { members },
        times.map((to) => ({ to })),
      );
      expect([...calls.at(-1)!.values]).toEqual(everyArea);
    },
  );

  test("and no more often: a short call late in its life takes one step", async () => {
    const calls = await cpu.live(pulse, {}, [{ to: 100 }, { to: 100.5 }]);
    expect(calls[1].work.steps).toBe(1);
  });
});

describe("a span that is a whole number of fixed steps takes that many", () => {
  const slowly = { set: { k: 1e-3 } };

  test.each([
    [0, 100, 0.01, 10_000],
    [100, 0, 0.01, 10_000],
    [0, 1, 1e-5, 100_000],
    [1e9 + 0.1, 1e9 + 0.4, 0.01, 30],
    [0, 1, 0.333333333333, 3],
  ])("from %d to %d by %d", async (start, end, fixedStep, steps) => {
    const { members } = await onCpu(decay, { ...slowly, span: [start, end], fixedStep });
    const exact = Math.exp(-1e-3 * (end - start));
    expect(members[0]).toMatchObject({ status: "ok", steps, values: [expect.closeTo(exact, 6)] });
  });

  test("wherever it starts, and one more if anything is left", async () => {
    const hundredths = (min: number, max: number) => fc.integer({ min, max }).map((n) => n / 100);
    const counts = fc.integer({ min: 1, max: 3000 });
    const property = fc.asyncProperty(
      hundredths(-1e7, 1e7),
      hundredths(1, 30),
      counts,
      async (start, fixedStep, count) => {
        const ends = [count, count + 1e-3].map((steps) => start + steps * fixedStep);
        const { members } = await onCpu(decay, { ...slowly, span: [start, ends], fixedStep });
        expect(members.map(({ steps }) => steps)).toEqual([count, count + 1]);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test("on the GPU too", async () => {
    const { work } = await onGpu(decay, { span: [1e5 + 0.1, 1e5 + 0.4], fixedStep: 0.001 });
    expect(work.steps).toBe(300);
  });
});
