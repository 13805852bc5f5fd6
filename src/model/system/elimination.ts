import { BitMatrix } from "../expressions/bit-matrix.js";
import { choosePivots } from "./pivot-order.js";

/** Where a matrix's entries are. */
export type Pattern = readonly { readonly row: number; readonly column: number }[];

/**
 * The plan for factorising I − hγJ with pivots on the diagonal, in an order fixed once for a model. The entries of L
 * and U are numbered row by row, rows and columns both in the order of elimination. Each entry is
 *
 *     (δ_ij − hγ J[source]) − Σ lu[left[n]] · lu[right[n]],   n from productStart[entry] to productStart[entry + 1],
 *
 * and, in L, that times the reciprocal of its column's pivot. The diagonal holds those reciprocals.
 */
export interface Elimination {
  /** The state eliminated at each position. */
  readonly order: Uint32Array;
  /** The first entry of each position's row, and one past the last row. */
  readonly rowStart: Uint32Array;
  /** The entry of each state's pivot. */
  readonly pivot: Uint32Array;
  /** Each entry's column, as a state. */
  readonly column: Uint32Array;
  /** Each entry's index in the Jacobian's pattern, or −1 where J has none. */
  readonly source: Int32Array;
  readonly productStart: Uint32Array;
  readonly left: Uint32Array;
  readonly right: Uint32Array;
}

export function planElimination(size: number, pattern: Pattern): Elimination {
  const couplings = new BitMatrix(size);
  for (const { row, column } of pattern) if (row !== column) couplings.add(row, column);
  const order = choosePivots(couplings);
  const position = new Uint32Array(size);
  order.forEach((state, i) => (position[state] = i));
  const rows = order.map((state) =>
    [state, ...couplings.columnsIn(state)].sort((a, b) => position[a] - position[b]),
  );
  const column = Uint32Array.from(rows.flat());
  const rowStart = new Uint32Array(size + 1);
  rows.forEach((row, i) => (rowStart[i + 1] = rowStart[i] + row.length));
  const pivot = Uint32Array.from(position, (i, state) => rowStart[i] + rows[i].indexOf(state));

  const sourceAt = new Map(pattern.map((entry, i) => [entry.row * size + entry.column, i]));
  const source = new Int32Array(column.length);
  const productStart = new Uint32Array(column.length + 1);
  const [left, right]: number[][] = [[], []];
  order.forEach((state, i) => {
    const products = new Map<number, number[]>(rows[i].map((j) => [j, []]));
    for (let l = rowStart[i]; l < pivot[state]; l++) {
      for (let u = pivot[column[l]] + 1; u < rowStart[position[column[l]] + 1]; u++)
        products.get(column[u])?.push(l, u);
    }
    for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
      source[entry] = sourceAt.get(state * size + column[entry]) ?? -1;
      products
        .get(column[entry])
        ?.forEach((factor, n) => (n % 2 === 0 ? left : right).push(factor));
      productStart[entry + 1] = left.length;
    }
  });
  return {
    order: Uint32Array.from(order),
    rowStart,
    pivot,
    column,
    source,
    productStart,
    left: Uint32Array.from(left),
    right: Uint32Array.from(right),
  };
}
