/** The first guess of a step's stages, which extrapolates the last step's polynomial. */
export const FIRST_GUESS = {
  /** It stops before a term that is this many times the larger of the two before it. */
  termGrowth: 2,
  /**
   * Cutting states at different terms excites stiff modes. So steady steps of low order allow more
   * growth, except in f32: (steadyOrder / (order · ratio of step sizes))⁴.
   */
  steadyOrder: 10,
} as const;

/** When the sweeps of an attempt have converged. Both back ends compile these in. */
export const CONVERGENCE = {
  /** The error that may remain in the stages, in units of the tolerance. */
  sweepTolerance: 0.2,
  /** That error is the last correction times rate / (1 − rate), but at least this factor. */
  leastRemainder: 0.1,
  /** And at most this one. */
  mostRemainder: 2,
  /** The rate of a step's first sweep is taken to be this many times the last one seen. */
  rateMargin: 2.5,
} as const;

/** When they are given up. Converging sweeps can stall at first, and longer at higher orders. */
export const DIVERGENCE = {
  /** Sweeps allowed beyond the order. */
  extraSweeps: 8,
  /** Sweeps allowed in all with a fixed step, where no smaller one can be tried. */
  persistentSweeps: 100,
  /** No rate counts as divergence before this sweep. */
  patientSweeps: 3,
  /** From then on, a rate above this does. */
  wildRate: 1.5,
  /** From the order less two on, so does a rate above this, or one too slow for the sweeps left. */
  hopelessRate: 0.85,
} as const;
