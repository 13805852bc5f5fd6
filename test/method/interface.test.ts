import { expect, test } from "vitest";
import {
  blockStarter,
  boundaryLocus,
  exactCoefficients,
  gbdf,
  stabilityFunction,
} from "../../src/method/index.js";

test.each([
  ["a zero order", () => gbdf(0, 2, 2), /positive integers/],
  ["a fractional number of stages", () => gbdf(3, 2.5, 2), /positive integers/],
  ["NaN old points", () => gbdf(3, 2, NaN), /positive integers/],
  ["more old points than stages", () => gbdf(4, 3, 4), /\(4, 3, 4\).*l must not exceed r/],
  ["too few nodes", () => gbdf(4, 2, 2), /order 4 needs 5 nodes/],
  ["an unknown choice", () => gbdf(4, 4, 3, 3 as 2), /1 or 2, not 3/],
  ["a starter of order zero", () => blockStarter(0), /positive integer/],
  [
    "exact values of irrational coefficients",
    () => exactCoefficients(gbdf(4, 4, 3, 1)),
    /irrational/,
  ],
  ["a q that is not finite", () => stabilityFunction(gbdf(4, 4, 3), { re: 0, im: NaN }), /finite/],
  ["a locus without samples", () => boundaryLocus(gbdf(4, 4, 3), 0), /positive integer/],
])("refuses %s, and says why", (_, call, reason) => {
  expect(call).toThrow(RangeError);
  expect(call).toThrow(reason);
});

test("a method is built once, with choice 2 by default", () => {
  expect(gbdf(6, 5, 4)).toBe(gbdf(6, 5, 4, 2));
  expect(gbdf(6, 5, 4, 1).c).not.toEqual(gbdf(6, 5, 4).c);
});

test("a caller cannot alter the coefficients that the solver shares", () => {
  const method = gbdf(4, 4, 3);
  for (const part of [method, method.c, method.A, method.A[0]])
    expect(() => Object.assign(part, [0])).toThrow(TypeError);
});

test("the starter has one old point and k evenly spaced stages", () => {
  expect(blockStarter(4)).toMatchObject({
    k: 4,
    r: 4,
    l: 1,
    c: [1, 2, 3, 4],
    nodes: [0, 1, 2, 3, 4],
  });
  expect(gbdf(4, 4, 1).c.at(-1)).toBe(1);
});
