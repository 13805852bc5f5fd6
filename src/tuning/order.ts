/** Which order a member takes next: the one that is expected to cover time most cheaply. */
export const ORDER = {
  /** Adaptive runs start, and recover, at this order. The higher starters are not stable enough. */
  starting: 4,
  /** What a step costs apart from its sweeps, in sweeps of one stage. */
  stepCost: 6,
  /** Sweeps are expected to rise with the stages to this power. */
  sweepsPerStage: 0.3,
  /** Each order up lowers the step size at which sweeps stay easy, by this much in log₂. */
  harderSweeps: 0.25,
  /** Differences past the known ones are expected to fall more slowly, by this much in log₂. */
  slowerFall: 2.6,
  /** How many times cheaper the next higher order must look before it is taken. */
  marginUp: 1.1,
  /** The same for the next lower order. */
  marginDown: 1.08,
} as const;
