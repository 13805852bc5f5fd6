// The linear systems that both sides solve: a batch of full matrices that need row exchanges, each
// with four right-hand sides.

/** The stages of a sweep that share one factorisation. */
export const SIDES = 4;

export interface Systems {
  readonly size: number;
  readonly count: number;
  /** Entry (i, j) of the matrix, which has the right-hand sides as further columns. */
  entry(member: number, i: number, j: number): number;
}

/** Factorises and solves the whole batch, from inputs that are already on the device. */
export interface Contender {
  run(): Promise<void>;
  /** After a run: unknown i for one right-hand side. */
  solution(): Promise<(member: number, i: number, side: number) => number>;
  dispose(): void;
}

/**
 * Each row has one large entry, which keeps the matrices well conditioned. It lies off the
 * diagonal, in a place that differs between members.
 */
export function systemsOf(size: number, count: number): Systems {
  function entry(member: number, i: number, j: number): number {
    const arbitrary = Math.sin(member + 7 * i * i + 3 * j * j + i * j);
    const shift = 1 + (member % (size - 1));
    const isLarge = j === (i + shift) % size;
    return Math.fround(arbitrary + (isLarge ? size : 0));
  }
  return { size, count, entry };
}

/** The largest residual. The right-hand sides are of size 1. */
export async function residualOf(
  { size, count, entry }: Systems,
  contender: Contender,
): Promise<number> {
  const x = await contender.solution();
  let largest = 0;
  for (let member = 0; member < count; member++) {
    for (let i = 0; i < size; i++) {
      const row = Array.from({ length: size }, (_, j) => entry(member, i, j));
      for (let side = 0; side < SIDES; side++) {
        let residual = entry(member, i, size + side);
        for (let j = 0; j < size; j++) residual -= row[j] * x(member, j, side);
        largest = Math.max(largest, Math.abs(residual));
      }
    }
  }
  return largest;
}
