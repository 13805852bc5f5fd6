// Only studies import this file, so it adds nothing to a bundle of the core.

/**
 * The limits of a study's default chunk. Larger chunks keep a GPU fuller; smaller ones take less
 * memory, and lose less work in a crash. A checkpoint folder records its chunk size, so after a
 * change here an unfinished study needs --chunk-size to go on.
 */
export const STUDY_CHUNK = {
  /** Inputs and saved values, 64 MB of them. */
  mostValues: 2 ** 23,
  /** Members times states, which bounds the time that a chunk takes. */
  mostStates: 2 ** 18,
  mostMembers: 2 ** 16,
} as const;

/** How a chunk's values become summaries. */
export const SUMMARISING = {
  /** The device's two round trips pay when it reads back at most this share of the values. */
  readbackShare: 1 / 2,
  /** Columns that are gathered in one pass over the members: eight doubles fill a cache line. */
  columnsPerPass: 8,
} as const;

/** The intervals of sensitivity indices. More of either steadies them, at a cost. */
export const BOOTSTRAP = {
  /** Each batch of samples keeps its own sums, which takes memory. */
  mostBatches: 128,
  /** Each resample adds up all the batches, which takes time. */
  resamples: 200,
} as const;
