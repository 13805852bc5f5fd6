// Which chunks a shard solves. They are dealt out in turn, so that a slow region of a grid is
// shared by all.

export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const WHOLE_STUDY: Shard = { index: 0, count: 1 };

export function* chunksOf({ index, count }: Shard, chunks: number): Generator<number> {
  for (let chunk = index; chunk < chunks; chunk += count) yield chunk;
}

/** The shards, out of `count`, that own any of these chunks, in order. */
export function ownersOf(chunks: readonly number[], count: number): number[] {
  return [...new Set(chunks.map((chunk) => chunk % count))].sort((a, b) => a - b);
}
