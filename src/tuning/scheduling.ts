// None of these changes a result. Times are in milliseconds. Each is a judgement, and none was
// measured alone: docs/performance.md has their longest task, and their gain from workers.

/** How the CPU back end shares out its work. */
export const CPU_SCHEDULE = {
  /**
   * The calling thread works this long at a time, so that a page responds and a signal is heard.
   * Shorter loses time in giving way. It is half a frame at 60 Hz.
   */
  slice: 8,
  /**
   * Steps between looks at the clock, for a model of one state. Fewer spend time on the clock, and
   * more overrun the slice.
   */
  stepsPerLook: 256,
  /**
   * The weight of older slices in the measured pace. Higher remembers the first slices, which run
   * before the engine has optimised the code, and lower follows the luck of a few members.
   */
  paceMemory: 0.8,
  /**
   * One worker is added for each so many milliseconds of work ahead. A worker takes tens of them to
   * start, so less starts workers that come too late, and more leaves cores idle.
   */
  workPerWorker: 150,
  /** The work in a share. Less spends time on messages, and more is long to wait for at the end. */
  shareTime: 20,
  /**
   * With one, a worker waits for its next share while the calling thread is too busy to answer.
   * More than two only share out the end of a run less evenly.
   */
  sharesInHand: 2,
} as const;

/** How the GPU's rounds share the calling thread, and ride out faults. */
export const GPU_SCHEDULE = {
  /**
   * Rounds give way to other tasks after this long. Longer holds up a page that is drawing, and
   * shorter leaves the device waiting. It is a quarter of a frame at 60 Hz.
   */
  slice: 4,
  /** Slots between looks at the clock. Fewer spend time on it, and more overrun the slice. */
  slotsPerLook: 256,
  /**
   * After so many lost devices, a run stays on the CPU. Fewer give up the GPU for one accident, and
   * more repeat work on a device that keeps failing.
   */
  mostLosses: 2,
  /**
   * After a failed allocation, the next one is this share of it. Larger may fail many times over,
   * and smaller leaves memory unused.
   */
  smallerAllocation: 0.25,
} as const;

/** How a run leaves room for the page or program around it. */
export const HOST = {
  /**
   * From so many members on, a pass over them all gets a task of its own. Fewer delay small runs,
   * and more hold up the page.
   */
  manyMembers: 8192,
  /**
   * The first touch of new memory is slow, so a task touches only so many words. Fewer make more
   * tasks, and more hold up the page.
   */
  wordsPerTask: 2 ** 18,
  /**
   * The least time between two reports of progress. Less spends time in the caller's handler, and
   * more makes a progress bar jerk.
   */
  progressInterval: 50,
} as const;
