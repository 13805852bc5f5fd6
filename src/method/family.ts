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
    { k: 3, r: 2, l: 2 },
    { k: 4, r: 4, l: 3 },
    { k: 6, r: 5, l: 4 },
    { k: 8, r: 6, l: 5 },
    { k: 10, r: 7, l: 6 },
    { k: 12, r: 9, l: 7 },
    { k: 14, r: 10, l: 8 },
    { k: 16, r: 11, l: 9 },
  ].map((triple) => Object.freeze(triple)),
);
