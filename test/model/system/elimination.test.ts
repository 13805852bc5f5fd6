import fc from "fast-check";
import { expect, test } from "vitest";
import { planElimination } from "../../../src/model/system/elimination.js";
import { problems } from "../../../src/problems/index.js";
import { faultOf, systemFor } from "../evaluate.js";

test.each([
  ["ring-modulator", 53, 67, 58],
  ["pollution", 82, 94, 71],
  ["emep", 496, 582, 1087],
  ["beam", 3240, 3280, 22_140],
] as const)(
  "%s has %d entries in its Jacobian and %d in its LU, for %d multiply-adds",
  (name, entries, luEntries, products) => {
    const { jacobian, elimination } = systemFor(problems[name].spec);
    expect([jacobian.length, elimination.column.length, elimination.left.length]).toEqual([
      entries,
      luEntries,
      products,
    ]);
  },
);

test("the plan factorises any pattern: L times U is the matrix", () => {
  const size = 9;
  const cells = fc.uniqueArray(fc.noBias(fc.nat(size * size - 1)), { maxLength: 35, size: "max" });
  const property = fc.property(cells, (chosen) => {
    const pattern = chosen.map((cell) => ({
      row: Math.floor(cell / size),
      column: cell % size,
      value: Math.sin(cell + 1) / size,
    }));
    const { order, rowStart, pivot, column, source, productStart, left, right } = planElimination(
      size,
      pattern,
    );
    const lu: number[] = [];
    const [L, U] = [1, 0].map((diagonal) =>
      Array.from({ length: size }, (_, i) =>
        Array.from({ length: size }, (_, j): number => (i === j ? diagonal : 0)),
      ),
    );
    order.forEach((state, i) => {
      for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
        lu[entry] = Number(entry === pivot[state]) - (pattern[source[entry]]?.value ?? 0);
        for (let n = productStart[entry]; n < productStart[entry + 1]; n++)
          lu[entry] -= lu[left[n]] * lu[right[n]];
        if (entry < pivot[state]) lu[entry] /= lu[pivot[column[entry]]];
        (entry < pivot[state] ? L : U)[state][column[entry]] = lu[entry];
      }
    });
    const expected = (i: number, j: number): number =>
      Number(i === j) - (pattern[chosen.indexOf(i * size + j)]?.value ?? 0);
    return L.every((row, i) =>
      row.every(
        (_, j) =>
          Math.abs(row.reduce((sum, l, k) => sum + l * U[k][j], 0) - expected(i, j)) < 1e-14,
      ),
    );
  });
  fc.assert(property, { seed: 4, numRuns: 200 });
});

test("a state that is coupled to all others comes last, and causes no fill", () => {
  const arrow = Array.from({ length: 49 }, (_, i) => [
    { row: 0, column: i + 1 },
    { row: i + 1, column: 0 },
  ]).flat();
  expect(planElimination(50, arrow).column.length).toBe(50 + arrow.length);
});

test("a pattern that would fill past the limit is refused", () => {
  const size = 400;
  const full = Array.from({ length: size * size }, (_, i) => ({
    row: Math.floor(i / size),
    column: i % size,
  }));
  expect(faultOf(() => planElimination(size, full))?.message).toMatch(/so tightly coupled/);
});
