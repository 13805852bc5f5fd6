import { describe, expect, test } from "vitest";
import type { ModelSpec } from "../../src/index.js";
import { BACK_ENDS } from "../support/back-ends.js";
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
