import { fraction, overCommonDenominator, type Rational } from "./rational.js";

/**
 * Solves M X = B exactly, given the rows of [M | B]. Returns undefined if M is singular.
 *
 * This is Bareiss's fraction-free elimination: each division is exact, which keeps the integers
 * short without a gcd.
 */
export function solveExactly(
  augmented: readonly (readonly Rational[])[],
): Rational[][] | undefined {
  const size = augmented.length;
  const rows = augmented.map((row) => overCommonDenominator(row).numerators);
  let previous = 1n;
  for (let p = 0; p < size; p++) {
    const found = rows.findIndex((row, i) => i >= p && row[p] !== 0n);
    if (found < 0) return undefined;
    [rows[p], rows[found]] = [rows[found], rows[p]];
    const pivot = rows[p];
    for (const row of rows) {
      if (row === pivot) continue;
      for (let j = p + 1; j < row.length; j++)
        row[j] = (pivot[p] * row[j] - row[p] * pivot[j]) / previous;
    }
    previous = pivot[p];
  }
  return rows.map((row) => row.slice(size).map((entry) => fraction(entry, previous)));
}
