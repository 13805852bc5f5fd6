import { BitMatrix } from "../expressions/bit-matrix.js";
import { choosePivots } from "./pivot-order.js";

/** Where a matrix's entries are. */
export type Pattern = readonly { readonly row: number; readonly column: number }[];

/**
 * The plan for factorising I − hγJ with pivots on the diagonal, in an order fixed once for a model.
 * The entries of L and U are numbered row by row, rows and columns both in the order of
 * elimination. Each entry is
 *
 *     (δ_ij − hγ J[source]) − Σ lu[left[n]] · lu[right[n]],
 *
 * with n from productStart[entry] to productStart[entry + 1]. In L, it is that times the reciprocal
 * of its column's pivot. The diagonal holds those reciprocals.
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

/** Where the entries of L and U are. */
type Structure = Pick<Elimination, "order" | "rowStart" | "pivot" | "column">;

/** The inverse of an order: each state's position in it. */
function positionsIn(order: Uint32Array): Uint32Array {
  const position = new Uint32Array(order.length);
  for (let i = 0; i < order.length; i++) position[order[i]] = i;
  return position;
}

function structureOf(size: number, pattern: Pattern): Structure {
  const couplings = new BitMatrix(size);
  for (const { row, column } of pattern) if (row !== column) couplings.add(row, column);
  const order = Uint32Array.from(choosePivots(couplings));
  const position = positionsIn(order);

  const rowStart = new Uint32Array(size + 1);
  const pivot = new Uint32Array(size);
  const rows = Array.from(order, (state, i) => {
    const row = [state, ...couplings.columnsIn(state)].sort((a, b) => position[a] - position[b]);
    pivot[state] = rowStart[i] + row.indexOf(state);
    rowStart[i + 1] = rowStart[i] + row.length;
    return row;
  });
  return { order, rowStart, pivot, column: Uint32Array.from(rows.flat()) };
}

function sourcesOf({ order, rowStart, column }: Structure, pattern: Pattern): Int32Array {
  const size = order.length;
  const indexAt = new Map(pattern.map((entry, i) => [entry.row * size + entry.column, i]));
  const source = new Int32Array(column.length);
  order.forEach((state, i) => {
    for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++)
      source[entry] = indexAt.get(state * size + column[entry]) ?? -1;
  });
  return source;
}

function productsOf(structure: Structure): Pick<Elimination, "productStart" | "left" | "right"> {
  const { order, rowStart, pivot, column } = structure;
  const position = positionsIn(order);
  const productStart = new Uint32Array(column.length + 1);
  const left: number[] = [];
  const right: number[] = [];
  order.forEach((state, i) => {
    // Each entry of L in this row multiplies the row of U that belongs to its column.
    const row = column.subarray(rowStart[i], rowStart[i + 1]);
    const byColumn = new Map<number, { l: number; u: number }[]>(Array.from(row, (j) => [j, []]));
    for (let l = rowStart[i]; l < pivot[state]; l++) {
      const earlier = column[l];
      const end = rowStart[position[earlier] + 1];
      for (let u = pivot[earlier] + 1; u < end; u++) byColumn.get(column[u])?.push({ l, u });
    }
    for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
      for (const { l, u } of byColumn.get(column[entry]) ?? []) {
        left.push(l);
        right.push(u);
      }
      productStart[entry + 1] = left.length;
    }
  });
  return { productStart, left: Uint32Array.from(left), right: Uint32Array.from(right) };
}

export function planElimination(size: number, pattern: Pattern): Elimination {
  const structure = structureOf(size, pattern);
  return { ...structure, source: sourcesOf(structure, pattern), ...productsOf(structure) };
}
