// None of these changes a result. Times are in milliseconds.

/** How the CPU back end shares out its work. */
export const CPU_SCHEDULE = {
  /** The calling thread works this long at a time, so that a page responds and a signal is heard. */
  slice: 8,
  /** Steps between looks at the clock, for a model of one state. */
  stepsPerLook: 256,
  /** The weight of older slices in the pace. The first run before the engine has optimised them. */
  paceMemory: 0.8,
  /** A worker takes tens of milliseconds to start, so one is added for each so many of work ahead. */
  workPerWorker: 150,
  /** The work in a share: far above the cost of a message, and little to wait for at the end. */
  shareTime: 20,
  /** A worker has its next share at hand while the calling thread is too busy to answer. */
  sharesInHand: 2,
} as const;

/** How the GPU's rounds share the calling thread, and ride out faults. */
export const GPU_SCHEDULE = {
  /** Rounds give way to other tasks after this long. */
  slice: 4,
  /** Slots between looks at the clock. */
  slotsPerLook: 256,
  /** After so many lost devices, a run stays on the CPU. */
  mostLosses: 2,
  /** After a failed allocation, the next one is this share of it. */
  smallerAllocation: 0.25,
} as const;

/** How a run leaves room for the page or program around it. */
export const HOST = {
  /** From so many members on, a pass over them all is long enough to get a task of its own. */
  manyMembers: 8192,
  /** The first touch of new memory is slow, so a task touches only so many words. */
  wordsPerTask: 2 ** 18,
  /** The least time between two reports of progress. */
  progressInterval: 50,
} as const;
