// The dense factorisation with row exchanges, which stands in for the generated sparse one.
import type { Pattern } from "../../../model/system/elimination.js";
import { NORMS, NUMBER, type Layout } from "../layout.js";

export interface LinearSolver {
  /** Factorises I − scale·J, and raises the growth and the cancellation in `norms` to what it meets. */
  factor(scale: number): void;
  /** Multiplies each of `pairs` blocks, from byte address x on, by (I − scale·J)⁻¹. */
  solve(x: number, pairs: number): void;
}

function raise(memory: Float64Array, layout: Layout, norm: number, value: number): void {
  const at = layout.norms / NUMBER + norm;
  if (value > memory[at]) memory[at] = value;
}

/** An infinite entry would make a correction of zero look like convergence, so it turns the cancellation into NaN. */
function checkFinite(memory: Float64Array, layout: Layout, entry: number): void {
  if (!Number.isFinite(entry)) memory[layout.norms / NUMBER + NORMS.cancellation] = NaN;
}

/** Without a pattern, the Jacobian is stored whole, row by row. */
export function denseSolver(
  memory: Float64Array,
  layout: Layout,
  pattern: Pattern | undefined,
): LinearSolver {
  const m = layout.states;
  const jacobian = memory.subarray(layout.jacobian / NUMBER);
  const places = pattern
    ? Uint32Array.from(pattern, ({ row, column }) => row * m + column)
    : Uint32Array.from({ length: m * m }, (_, i) => i);
  const lu = new Float64Array(m * m);
  // Rows stay where they are; `rows` lists them in the order in which they became pivots.
  const rows = new Uint32Array(m);
  const work = new Float64Array(2 * m);
  const substitute = (i: number, first: number, end: number, scale: number): void => {
    const row = rows[i] * m;
    let [one, other] = [work[2 * i], work[2 * i + 1]];
    for (let j = first; j < end; j++) {
      one -= lu[row + j] * work[2 * j];
      other -= lu[row + j] * work[2 * j + 1];
    }
    work[2 * i] = one * scale;
    work[2 * i + 1] = other * scale;
  };
  return {
    factor(scale) {
      lu.fill(0);
      for (let entry = 0; entry < places.length; entry++)
        checkFinite(memory, layout, (lu[places[entry]] = -scale * jacobian[entry]));
      for (let i = 0; i < m; i++) {
        lu[i * m + i] += 1;
        rows[i] = i;
      }
      for (let k = 0; k < m; k++) {
        let best = k;
        for (let i = k + 1; i < m; i++)
          if (Math.abs(lu[rows[i] * m + k]) > Math.abs(lu[rows[best] * m + k])) best = i;
        [rows[k], rows[best]] = [rows[best], rows[k]];
        const top = rows[k] * m;
        let eliminated = 0;
        for (let j = 0; j < k; j++) eliminated += Math.abs(lu[top + j] * lu[rows[j] * m + k]);
        const reciprocal = (lu[top + k] = 1 / lu[top + k]);
        raise(
          memory,
          layout,
          NORMS.cancellation,
          Number.isFinite(reciprocal) ? 1 + 2 * eliminated * Math.abs(reciprocal) : Infinity,
        );
        for (let i = k + 1; i < m; i++) {
          const row = rows[i] * m;
          const multiplier = (lu[row + k] *= reciprocal);
          if (multiplier !== 0)
            for (let j = k + 1; j < m; j++) lu[row + j] -= multiplier * lu[top + j];
        }
      }
    },
    solve(first, pairs) {
      for (let x = first / NUMBER; pairs-- > 0; x += layout.block / NUMBER) {
        for (let i = 0; i < 2 * m; i++) work[i] = memory[x + 2 * rows[i >> 1] + (i & 1)];
        for (let i = 0; i < m; i++) substitute(i, 0, i, 1);
        for (let i = m - 1; i >= 0; i--) substitute(i, i + 1, m, lu[rows[i] * m + i]);
        memory.set(work, x);
      }
    },
  };
}
