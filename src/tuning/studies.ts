// Only studies import this file, so it adds nothing to a bundle of the core.

/**
 * The limits of a study's default chunk. Larger chunks have less overhead; smaller ones take less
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

/** How many of a study's chunks are in flight on a GPU. None of this changes a result. */
export const IN_FLIGHT = {
  /**
   * They hold this many times the members that the device does: one filling in the slots, one that
   * waits for them, and one whose last members are on a higher rung or in the audit. With fewer the
   * device runs dry when members move up, and more take memory. A judgement.
   */
  fillings: 3,
  /** But no more inputs, records and saved values than these, which take 256 MB. A judgement. */
  mostValues: 2 ** 25,
  /** And no more chunks, however small, since each has objects of its own. A judgement. */
  mostChunks: 1024,
  /**
   * Values that stay on the device take at most this share of the memory budget, unless one chunk's
   * need more. The batches have the rest. A judgement.
   */
  shareOfBudget: 1 / 4,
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

/** What a study keeps for the figures of its report. These are judgements, and change no result. */
export const EXCERPT = {
  /** As many as a report draws. */
  mostOutputs: 12,
  /** Enough for a scatter plot. Each takes 8 bytes for each output in a checkpoint. */
  mostSamples: 1024,
  /** Estimates are noted each time that the samples have grown by this factor. */
  growth: 1.2,
} as const;
