import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { complex, minus, modulus, times, type Complex } from "../../src/method/complex.js";
import { eigenvalues } from "../../src/method/eigenvalues.js";
import { solveExactly } from "../../src/method/solve-exactly.js";
import { fraction, toNumber } from "../../src/method/rational.js";

describe("rounding a fraction", () => {
  test("agrees with IEEE division, however long the common factor", () => {
    const operands = [
      fc.maxSafeInteger(),
      fc.integer({ min: 1, max: 2 ** 53 - 1 }),
      fc.bigInt(1n, 1n << 2000n),
    ] as const;
    fc.assert(
      fc.property(
        ...operands,
        (a, b, factor) => toNumber(fraction(BigInt(a) * factor, BigInt(b) * factor)) === a / b,
      ),
    );
  });

  test("tells a near tie from a tie", () => {
    const unit = 1n << 300n;
    const halfway = unit + (unit >> 53n);
    expect(toNumber(fraction(halfway, unit))).toBe(1);
    expect(toNumber(fraction(halfway + 1n, unit))).toBe(1 + Number.EPSILON);
  });
});

describe("exact elimination", () => {
  const solve = (rows: number[][]) =>
    solveExactly(rows.map((row) => row.map((n) => fraction(BigInt(n), 1n))));

  test("steps around a zero pivot", () => {
    expect(
      solve([
        [0, 2, 1],
        [4, 1, 0],
      ])
        ?.flat()
        .map(toNumber),
    ).toEqual([-1 / 8, 1 / 2]);
  });

  test("recognises a singular matrix", () => {
    expect(
      solve([
        [1, 2, 1],
        [2, 4, 0],
      ]),
    ).toBeUndefined();
  });
});

describe("eigenvalues", () => {
  function expectSpectrum(matrix: Complex[][], expected: Complex[]): void {
    const found = eigenvalues(matrix);
    expect(found).toHaveLength(expected.length);
    for (const z of expected)
      expect(Math.min(...found.map((w) => modulus(minus(z, w))))).toBeLessThan(1e-13);
  }

  test.each([2, 3, 4, 9])(
    "of a cyclic shift of %i, on which plain QR stalls, are roots of unity",
    (n) => {
      const factor = complex(2, 1);
      const indices = Array.from({ length: n }, (_, i) => i);
      const shift = indices.map((i) =>
        indices.map((j) => (j === (i + 1) % n ? factor : complex(0))),
      );
      const roots = indices.map((i) =>
        complex(Math.cos((2 * Math.PI * i) / n), Math.sin((2 * Math.PI * i) / n)),
      );
      expectSpectrum(
        shift,
        roots.map((root) => times(root, factor)),
      );
    },
  );

  test("of a zero matrix are zero", () => {
    const zeros = [complex(0), complex(0), complex(0)];
    expectSpectrum([zeros, zeros, zeros], zeros);
  });
});
