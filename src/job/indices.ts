// Lists of members, states or times, by their indices. A pass over the members runs once, so mostly
// unoptimised, where a plain loop is several times as fast as `map` or `filter`.

/** 0, 1, … count − 1. */
export function allIndices(count: number): Uint32Array {
  const indices = new Uint32Array(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}

export function indicesWhere(indices: Uint32Array, test: (index: number) => boolean): Uint32Array {
  const found = new Uint32Array(indices.length);
  let count = 0;
  for (let i = 0; i < indices.length; i++) {
    if (test(indices[i])) found[count++] = indices[i];
  }
  return found.slice(0, count);
}

/** Calls `visit` for each run of consecutive indices, with its positions in the ascending list. */
export function forEachRun(
  indices: ArrayLike<number>,
  visit: (first: number, end: number) => void,
): void {
  let first = 0;
  for (let end = 1; end <= indices.length; end++) {
    if (end < indices.length && indices[end] === indices[end - 1] + 1) continue;
    visit(first, end);
    first = end;
  }
}
