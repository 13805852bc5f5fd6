import { describe, expect, test } from "vitest";
import type { ModelSpec } from "../../src/index.js";
import { BACK_ENDS } from "../support/back-ends.js";
import { worstError } from "../support/numbers.js";
import { testLinearSolvers } from "./linear.suite.js";

// From 10 states on, crews share a dense solve. By 80 they share the sparse one, from its table.
testLinearSolvers([1, 2, 7, 12, 33, 80], [3, 25]);

/**
 * A circle that a very fast rotation holds the states to. I − hγJ has ones on its diagonal and ±hγw
 * beside it.
 */
const gyroscope: ModelSpec = {
  parameters: { w: 1 },
  states: { x: 1, v: 0 },
  derivatives: { x: "-w*(v - sin(t)) - sin(t)", v: "w*(x - cos(t)) + cos(t)" },
  span: [0, 10],
  atol: 1e-4,
};

describe.each(BACK_ENDS)("on the %s", (_, solve) => {
  const options = { members: { w: [1, 1e10, 2] } };
  const exact = [0, 1, 2].flatMap(() => [Math.cos(10), Math.sin(10)]);

  test("a member whose fixed pivots are too small finishes with row exchanges, alone", async () => {
    const { members, values, notes } = await solve(gyroscope, options);
    expect(members.map(({ pivoted }) => pivoted)).toEqual([false, true, false]);
    expect(worstError(values, exact)).toBeLessThan(1e-3);
    expect(notes.join()).toMatch(/1 member .* row exchanges/);
  });

  test("the dense solver can be chosen for all", async () => {
    const { members, values } = await solve(gyroscope, { ...options, linearSolver: "dense" });
    expect(members.map(({ pivoted }) => pivoted)).toEqual([true, true, true]);
    expect(worstError(values, exact)).toBeLessThan(1e-3);
  });
});
