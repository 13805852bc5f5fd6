// The sparse linear algebra of shaders/linear/, with its tables unrolled. No load then waits for an
// index, and the vector or row in hand stays in registers.
import type { Elimination } from "../../../model/system/elimination.js";
import type { SolvePlan } from "./solve-plan.js";
import { FIRST_HAND_ALONE, functionText } from "./wgsl-text.js";

/** In place of solve-sparse.wgsl, from the plan for a single hand. */
export function unrolledSolve({ column, runState, runStart, runPivots }: SolvePlan): string {
  const lines = [FIRST_HAND_ALONE];
  const loaded = new Set<number>();
  for (const [run, state] of runState.entries()) {
    const x = `x${state}`;
    const end = runStart[run + 1] - runPivots[run];
    if (!loaded.has(state)) lines.push(`var ${x} = X(crew, ${state}u);`);
    loaded.add(state);
    for (let entry = runStart[run]; entry < end; entry++) {
      lines.push(`${x} = minusProduct(${x}, ${entry}u, x${column[entry]});`);
    }
    if (runPivots[run] > 0) lines.push(`${x} = mul(${x}, factorAt(${end}u));`);
  }
  for (const state of loaded) lines.push(`setX(crew, ${state}u, x${state});`);
  return functionText("solve(busy: bool)", lines);
}

/** In place of lu-sparse-rows.wgsl. Entry n of the Elimination is the value en. */
export function unrolledRows(elimination: Elimination, { place }: SolvePlan): string {
  const { order, rowStart, pivot, column, source, productStart, left, right } = elimination;
  const stored = (entry: number): string => `factorAt(${place[entry]}u)`;

  function entryLines(entry: number, diagonal: number): string[] {
    const own = source[entry] < 0 ? "real()" : `scaledEntry(scale, ${source[entry]}u)`;
    const isPivot = entry === diagonal;
    const sum = `e${entry}`;
    const lines = [`var ${sum} = ${isPivot ? `startEntry(${own}, true)` : own};`];
    for (let n = productStart[entry]; n < productStart[entry + 1]; n++) {
      const operands = `e${left[n]}, ${stored(right[n])}`;
      const less = isPivot ? `eliminate(${sum}, ${operands})` : `sub(${sum}, mul(${operands}))`;
      lines.push(`${sum} = ${less};`);
    }
    if (entry < diagonal) lines.push(`${sum} = mul(${sum}, ${stored(pivot[column[entry]])});`);
    return lines;
  }

  const lines = [FIRST_HAND_ALONE, "let scale = minusHGamma();"];
  for (const [position, state] of order.entries()) {
    // A row is stored only when it is whole, since no load can be moved ahead of a store.
    const stores: string[] = [];
    for (let entry = rowStart[position]; entry < rowStart[position + 1]; entry++) {
      const value = entry === pivot[state] ? `finishPivot(e${entry})` : `e${entry}`;
      lines.push(...entryLines(entry, pivot[state]));
      stores.push(`setFactorAt(${place[entry]}u, ${value});`);
    }
    lines.push(...stores);
  }
  return functionText("factoriseRows(busy: bool)", lines);
}
