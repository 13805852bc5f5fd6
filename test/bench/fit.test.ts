import { expect, test } from "vitest";
import { costRatio, type Sample } from "../../scripts/paper/work/fit.js";

/**
 * A solver that gives `bonus` digits more than it is asked for, at a cost that grows tenfold every
 * `order` digits.
 */
function curve(scale: number, order: number, bonus = 0): Sample[] {
  return [3, 4, 5, 6, 7, 8, 9].map((asked) => ({
    asked,
    digits: asked + bonus,
    cost: scale * 10 ** ((asked + bonus) / order),
  }));
}

test("costs are compared at equal digits, not at equal tolerances", () => {
  const { from, to, mean, worst } = costRatio(curve(3, 4), [curve(2, 4, 2)]);
  expect([from, to]).toEqual([expect.closeTo(5), expect.closeTo(9)]);
  expect([mean, worst]).toEqual([expect.closeTo(1.5), expect.closeTo(1.5, 1)]);
});

test("the cheapest rival is chosen anew at each number of digits", () => {
  const { worst, worstAt, mean } = costRatio(curve(1, 3), [curve(1, 3), curve(10, 6)]);
  expect([worst, worstAt]).toEqual([expect.closeTo(Math.sqrt(10), 1), expect.closeTo(9, 1)]);
  expect(mean).toBeCloseTo(10 ** (1 / 8));
});

test("curves that do not overlap have no ratio", () => {
  expect(() => costRatio(curve(1, 4), [curve(1, 4, 7)])).toThrow(/no digits in common/);
});
