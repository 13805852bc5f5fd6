import type { Elimination } from "../../../model/system/elimination.js";

/** shaders/solve-sparse.wgsl with its table unrolled, so that the unknowns stay in registers. */
export function unrolledSolve({ order, rowStart, pivot, column }: Elimination): string {
  const products = (name: string, first: number, end: number, from: string): string[] =>
    Array.from(
      column.subarray(first, end),
      (state, n) => `${name} = minusProduct(${name}, ${first + n}u, ${from}${state});`,
    );
  const forward = Array.from(order, (state, i) => [
    `var x${state} = X(${state}u);`,
    ...products(`x${state}`, rowStart[i], pivot[state], "x"),
  ]);
  const backward = Array.from(order, (state, i) => [
    ...products(`x${state}`, pivot[state] + 1, rowStart[i + 1], "x"),
    `x${state} = mul4(x${state}, splat(factorAt(${pivot[state]}u)));`,
    `setX(${state}u, x${state});`,
  ]);
  return `fn solve() {\n${[...forward, ...backward.reverse()].flat().join("\n")}\n}\n`;
}
