import { expect, test } from "vitest";
import { normalCdf, normalQuantile } from "../../src/uq/normal.js";

const relativeError = (value: number, exact: number): number => Math.abs(value / exact - 1);

// The test data of Wichura's Algorithm AS 241 (Applied Statistics 37, 1988), the last to 15 digits.
test.each([
  [0.25, -0.6744897501960817],
  [0.001, -3.090232306167814],
  [1e-20, -9.26234008979841],
])("the quantile at %s is the published one", (p, x) => {
  expect(relativeError(normalQuantile(p), x)).toBeLessThan(2e-15);
});

// These two tables are from mpmath, at 60 digits. They have points on each side of the change from
// the series to the continued fraction.
test.each([
  [1e-300, -37.0470962993612],
  [1e-100, -21.273453560965326],
  [1.1102230246251565e-16, -8.209536151601387],
  [1e-9, -5.9978070150076865],
  [0.0227, -2.0009293881015724],
  [0.0228, -1.99907721497177],
  [0.1, -1.2815515655446004],
  [0.4999999999, -2.506628482030354e-10],
  [0.6, 0.2533471031357997],
  [0.975, 1.9599639845400538],
  [0.9999999999999999, 8.209536151601387],
])("the quantile at %s has 14 digits", (p, x) => {
  expect(relativeError(normalQuantile(p), x)).toBeLessThan(1e-14);
});

test.each([
  [-37, 5.725571222524577e-300],
  [-20, 2.7536241186062337e-89],
  [-10, 7.619853024160525e-24],
  [-5, 2.866515718791939e-7],
  [-3, 0.0013498980316300946],
  [-2.0625, 0.019580078778377457],
  [-2, 0.02275013194817921],
  [-1, 0.15865525393145705],
  [-0.125, 0.4502617751698871],
  [0, 0.5],
  [0.5, 0.6914624612740131],
  [2, 0.9772498680518208],
  [2.0625, 0.9804199212216226],
  [6, 0.9999999990134123],
])("the probability below %s has 14 digits", (x, p) => {
  expect(relativeError(normalCdf(x), p)).toBeLessThan(1e-14);
});

test("each function undoes the other, across the range", () => {
  for (let x = -37; x < 2; x += 0.01) expect(normalQuantile(normalCdf(x))).toBeCloseTo(x, 13);
});

test("the middle is exact, and the ends are finite", () => {
  expect([0, 0.5, 1].map(normalQuantile)).toEqual([
    expect.closeTo(-141.42),
    0,
    expect.closeTo(141.42),
  ]);
  expect([-Infinity, -50, 50, Infinity].map(normalCdf)).toEqual([0, 0, 1, 1]);
});

test("what is not a number or not a probability gives NaN", () => {
  expect([normalCdf(NaN), ...[NaN, -1, 2].map(normalQuantile)]).toEqual([NaN, NaN, NaN, NaN]);
});
