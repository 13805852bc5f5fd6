import type { Elimination } from "../../../model/system/elimination.js";

/**
 * Where the entries of the sparse factors lie on the GPU: in the order in which a solve reads them,
 * so that it uses each line of the cache whole, and once. The rows of L come first. Those of U
 * follow in reverse, each with its pivot at its end.
 */
export interface FactorOrder {
  /** For each entry of the Elimination, its place. */
  readonly place: Uint32Array;
  /** For each place, its column, as a state. */
  readonly column: Uint32Array;
  /** For each of the 2m rows: its state, and its first place. One more marks the end. */
  readonly solvedState: Uint32Array;
  readonly solvedStart: Uint32Array;
}

export function factorOrderOf({ order, rowStart, pivot, column }: Elimination): FactorOrder {
  const entries: number[] = [];
  const solvedStart = [0];
  for (const [position, state] of order.entries()) {
    for (let entry = rowStart[position]; entry < pivot[state]; entry++) entries.push(entry);
    solvedStart.push(entries.length);
  }
  for (let position = order.length - 1; position >= 0; position--) {
    const diagonal = pivot[order[position]];
    for (let entry = diagonal + 1; entry < rowStart[position + 1]; entry++) entries.push(entry);
    entries.push(diagonal);
    solvedStart.push(entries.length);
  }

  const place = new Uint32Array(entries.length);
  for (const [at, entry] of entries.entries()) place[entry] = at;
  return {
    place,
    column: Uint32Array.from(entries, (entry) => column[entry]),
    solvedState: Uint32Array.from([...order, ...order.toReversed()]),
    solvedStart: Uint32Array.from(solvedStart),
  };
}
