import type { Elimination } from "../../../model/system/elimination.js";
import { functionText } from "./wgsl-text.js";

/** shaders/linear/solve-sparse.wgsl with its table unrolled, so that X stays in registers. */
export function unrolledSolve({ order, rowStart, pivot, column }: Elimination): string {
  const lines: string[] = [];
  function subtractProducts(state: number, first: number, end: number): void {
    for (let entry = first; entry < end; entry++)
      lines.push(`x${state} = minusProduct(x${state}, ${entry}u, x${column[entry]});`);
  }

  for (const [position, state] of order.entries()) {
    lines.push(`var x${state} = X(${state}u);`);
    subtractProducts(state, rowStart[position], pivot[state]);
  }
  for (let position = order.length - 1; position >= 0; position--) {
    const state = order[position];
    subtractProducts(state, pivot[state] + 1, rowStart[position + 1]);
    lines.push(`x${state} = mul4(x${state}, splat(factorAt(${pivot[state]}u)));`);
    lines.push(`setX(${state}u, x${state});`);
  }
  return functionText("solve()", lines);
}
