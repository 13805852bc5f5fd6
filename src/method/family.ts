export interface Triple {
  /** The order. */
  readonly k: number;
  /** The number of stages. */
  readonly r: number;
  /** The number of old points that a step reads. */
  readonly l: number;
}

/** The paper's eight L-stable methods, by rising order. */
export const FAMILY: readonly Triple[] = Object.freeze(
  [
    [3, 2, 2],
    [4, 4, 3],
    [6, 5, 4],
    [8, 6, 5],
    [10, 7, 6],
    [12, 9, 7],
    [14, 10, 8],
    [16, 11, 9],
  ].map(([k, r, l]) => Object.freeze({ k, r, l })),
);
