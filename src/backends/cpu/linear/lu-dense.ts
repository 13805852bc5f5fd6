// The dense factorisation with row exchanges, which stands in for the generated sparse one.
import type { Pattern } from "../../../model/system/elimination.js";
import { normAddress, type Layout } from "../kernels/layout.js";
import { NUMBER } from "../kernels/sizes.js";
import type { LinearSolver } from "./lu.js";
import { sideOffset } from "./sides.js";

/** Without a pattern, the Jacobian is stored whole, row by row. */
export function denseSolver(
  memory: Float64Array,
  layout: Layout,
  pattern: Pattern | undefined,
): LinearSolver {
  const { states: m, lists } = layout;
  const stride = lists.toNextState / NUMBER;
  const jacobian = memory.subarray(layout.jacobian / NUMBER);
  const cancellationAt = normAddress(layout, "pivotCancellation") / NUMBER;
  // Where each entry of the Jacobian goes in `lu`.
  const places = pattern
    ? Uint32Array.from(pattern, ({ row, column }) => row * m + column)
    : Uint32Array.from({ length: m * m }, (_, i) => i);
  // L and U, row by row. The diagonal holds the reciprocals of the pivots.
  const lu = new Float64Array(m * m);
  // Rows stay where they are. This lists them in the order in which they became pivots.
  const rows = new Uint32Array(m);
  // Two right-hand sides, interleaved.
  const work = new Float64Array(2 * m);

  function fillMatrix(scale: number): void {
    lu.fill(0);
    for (let entry = 0; entry < places.length; entry++) {
      const value = -scale * jacobian[entry];
      lu[places[entry]] = value;
      // An infinite entry would make a correction of zero look like convergence.
      if (!Number.isFinite(value)) memory[cancellationAt] = NaN;
    }
    for (let i = 0; i < m; i++) {
      lu[i * m + i] += 1;
      rows[i] = i;
    }
  }

  /** Of the rows from the k-th on, brings forward the one that is largest in column k. */
  function choosePivot(k: number): void {
    let best = k;
    for (let i = k + 1; i < m; i++) {
      if (Math.abs(lu[rows[i] * m + k]) > Math.abs(lu[rows[best] * m + k])) best = i;
    }
    const chosen = rows[best];
    rows[best] = rows[k];
    rows[k] = chosen;
  }

  function invertPivot(k: number): void {
    const top = rows[k] * m;
    let eliminated = 0;
    for (let j = 0; j < k; j++) eliminated += Math.abs(lu[top + j] * lu[rows[j] * m + k]);
    const reciprocal = 1 / lu[top + k];
    lu[top + k] = reciprocal;
    // The entry that the pivot began as was at most |pivot| + eliminated.
    const cancellation = Number.isFinite(reciprocal)
      ? 1 + 2 * eliminated * Math.abs(reciprocal)
      : Infinity;
    if (cancellation > memory[cancellationAt]) memory[cancellationAt] = cancellation;
  }

  function eliminateColumn(k: number): void {
    const top = rows[k] * m;
    const reciprocal = lu[top + k];
    for (let i = k + 1; i < m; i++) {
      const row = rows[i] * m;
      const multiplier = lu[row + k] * reciprocal;
      lu[row + k] = multiplier;
      if (multiplier === 0) continue;
      for (let j = k + 1; j < m; j++) lu[row + j] -= multiplier * lu[top + j];
    }
  }

  /** xᵢ ← (xᵢ − Σ luᵢⱼ xⱼ) · scale, with j from `first` up to `end`, on both sides in `work`. */
  function substitute(i: number, first: number, end: number, scale: number): void {
    const row = rows[i] * m;
    let one = work[2 * i];
    let other = work[2 * i + 1];
    for (let j = first; j < end; j++) {
      one -= lu[row + j] * work[2 * j];
      other -= lu[row + j] * work[2 * j + 1];
    }
    work[2 * i] = one * scale;
    work[2 * i + 1] = other * scale;
  }

  return {
    factor(scale) {
      fillMatrix(scale);
      for (let k = 0; k < m; k++) {
        choosePivot(k);
        invertPivot(k);
        eliminateColumn(k);
      }
    },
    solveTwice(n) {
      for (let pair = 0; pair < n; pair++) {
        const b = (layout.sides + sideOffset(lists, 0, 2 * pair)) / NUMBER;
        const x = (layout.sides + sideOffset(lists, 0, 2 * pair + n)) / NUMBER;
        for (let i = 0; i < m; i++) {
          work[2 * i] = memory[b + rows[i] * stride];
          work[2 * i + 1] = memory[b + rows[i] * stride + 1];
        }
        for (let i = 0; i < m; i++) substitute(i, 0, i, 1);
        for (let i = m - 1; i >= 0; i--) substitute(i, i + 1, m, lu[rows[i] * m + i]);
        for (let i = 0; i < m; i++) {
          memory[x + i * stride] = work[2 * i];
          memory[x + i * stride + 1] = work[2 * i + 1];
        }
      }
    },
  };
}
