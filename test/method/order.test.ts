import { describe, expect, test } from "vitest";
import { construct } from "../../src/method/construction.js";
import { estimateWeights, unroundedNodes } from "../../src/method/gbdf.js";
import {
  blockStarter,
  exactCoefficients,
  FAMILY,
  gbdf,
  type Method,
  type Rational,
} from "../../src/method/index.js";
import { fraction, overCommonDenominator, toNumber } from "../../src/method/rational.js";
import { EVERY_METHOD, familyOf } from "./methods.js";

type Rows = readonly (readonly Rational[])[];

/**
 * The largest error in a stage of Y = A f + U Y_previous when y = t^degree and h = 1, computed in
 * integers.
 */
function defect(abscissae: readonly Rational[], A: Rows, U: Rows, degree: number): number {
  const { numerators: c, denominator: unit } = overCommonDenominator(abscissae);
  const p = BigInt(degree);
  const slopes = c.map((t) => (degree === 0 ? 0n : p * unit * t ** (p - 1n)));
  const previous = c.map((t) => (t - c[c.length - 1]) ** p);
  const inputs = [...slopes, ...previous];
  const errors = c.map((t, i) => {
    const { numerators, denominator } = overCommonDenominator([...A[i], ...U[i]]);
    const stage = numerators.reduce((sum, weight, j) => sum + weight * inputs[j], 0n);
    return Math.abs(toNumber(fraction(stage - t ** p * denominator, denominator * unit ** p)));
  });
  return Math.max(...errors);
}

const degreesUpTo = (k: number): number[] => Array.from({ length: k + 1 }, (_, degree) => degree);

/**
 * How far a row of D is from differentiating t^degree at t = at, relative to the size of the terms
 * it sums.
 */
function slopeError(
  weights: readonly number[],
  nodes: readonly number[],
  at: number,
  degree: number,
): number {
  const terms = [
    ...weights.map((weight, j) => weight * nodes[j] ** degree),
    -degree * at ** (degree - 1),
  ];
  return (
    Math.abs(terms.reduce((a, b) => a + b)) / terms.reduce((sum, term) => sum + Math.abs(term), 0)
  );
}

describe("the order conditions", () => {
  const starters = [1, 2, ...FAMILY.map(({ k }) => k)].map((k) => blockStarter(k));
  const others = [gbdf(5, 4, 3), gbdf(7, 6, 2), gbdf(2, 5, 1)];

  test.each([...familyOf(2), ...starters, ...others])(
    "hold exactly for ($k, $r, $l), and no further",
    (method) => {
      const { c, A, U } = exactCoefficients(method);
      for (const degree of degreesUpTo(method.k)) expect(defect(c, A, U, degree)).toBe(0);
      expect(defect(c, A, U, method.k + 1)).toBeGreaterThan(0);
    },
  );

  test.each(familyOf(1))(
    "hold to 30 places for ($k, $r, $l) with choice 1, before its one rounding",
    (method) => {
      const { k, l } = method;
      const nodes = unroundedNodes(method);
      const { A, U } = construct(nodes, l, k, 1);
      for (const degree of degreesUpTo(k))
        expect(defect(nodes.slice(l), A, U, degree)).toBeLessThan(1e-30);
      expect(defect(nodes.slice(l), A, U, k + 1)).toBeGreaterThan(1e-3);
      expect([method.A, method.U]).toEqual(
        [A, U].map((rows) => rows.map((row) => row.map(toNumber))),
      );
    },
  );

  test.each([...EVERY_METHOD, ...starters])(
    "hold to rounding for D of ($k, $r, $l), choice $choice",
    ({ k, c, nodes, D }) => {
      const errors = D.flatMap((row, i) =>
        degreesUpTo(k).map((degree) => slopeError(row, nodes, c[i], degree)),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-14);
    },
  );
});

describe("the auxiliary points", () => {
  const lastGaps = ({ nodes, r, l }: Method): number[] =>
    nodes
      .slice(1)
      .map((t, i) => t - nodes[i])
      .slice(l - r - 1);

  test.each(EVERY_METHOD)(
    "of ($k, $r, $l), choice $choice, shrink geometrically up to l",
    (method) => {
      const gaps = lastGaps(method);
      const ratio = method.choice === 1 ? gaps[0] : 1 / 2;
      gaps.forEach((gap, m) => expect(gap).toBeCloseTo(gaps[0] * ratio ** m, 13));
      expect(method.c.at(-1)).toBe(method.l);
    },
  );
});

describe("the error estimate", () => {
  test.each(EVERY_METHOD.filter(({ k }) => k > 3))(
    "lifts ($k, $r, $l), choice $choice, to the next order",
    (method) => {
      const { k, r, l, choice, D } = method;
      const higher = gbdf(k + 1, r, l, choice).D;
      const weights = estimateWeights(method)!;
      const errors = higher.flatMap((row, i) =>
        row.map((x, j) => Math.abs(D[i][j] + weights[i][j] - x) / (1 + Math.abs(x))),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-14);
    },
  );

  test("does not exist without a spare node", () => {
    expect(estimateWeights(gbdf(3, 2, 2))).toBeUndefined();
    expect(estimateWeights(blockStarter(4))).toBeUndefined();
  });
});
