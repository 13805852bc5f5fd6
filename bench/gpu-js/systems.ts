// The linear systems that both sides solve: a batch of full matrices that need row exchanges, each with four right-hand sides.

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

/** Each row has one large entry, in a place off the diagonal that differs between members. That keeps the matrices well conditioned. */
export function systemsOf(size: number, count: number): Systems {
  const entry = (member: number, i: number, j: number): number =>
    Math.fround(
      Math.sin(member + 7 * i * i + 3 * j * j + i * j) +
        (j === (i + 1 + (member % (size - 1))) % size ? size : 0),
    );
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
      for (let side = 0; side < SIDES; side++)
        largest = Math.max(
          largest,
          Math.abs(
            row.reduce(
              (rest, a, j) => rest - a * x(member, j, side),
              entry(member, i, size + side),
            ),
          ),
        );
    }
  }
  return largest;
}
