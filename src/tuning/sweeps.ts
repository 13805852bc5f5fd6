// docs/tuning.md says how the figures here were measured, and how to read them.

/** The first guess of a step's stages, which extrapolates the last step's polynomial. */
export const FIRST_GUESS = {
  /**
   * It stops before a term that is this many times the larger of the two before it. Lower drops
   * good terms, which costs sweeps, and higher lets wild ones in. Measured: 1 costs 5% more. 5
   * costs 1% more, but six times the work on EMEP at order 16, and fails a third of the runs at a
   * fixed step.
   */
  termGrowth: 2,
  /**
   * Cutting states at different terms excites stiff modes. So steady steps of low order allow more
   * growth, except in f32: (steadyOrder / (order · ratio of step sizes))⁴. Higher lets wild terms
   * in. Measured: 15 costs 0.5% more. 0 costs the same in the mean, but more on Beam at loose
   * tolerances.
   */
  steadyOrder: 10,
} as const;

/** When the sweeps of an attempt have converged. Both back ends compile these in. */
export const CONVERGENCE = {
  /**
   * The error that may remain in the stages, in units of the tolerance. Lower takes more sweeps,
   * and higher leaves errors that the step's estimate does not see. Measured: 0.1 costs 4% more.
   * 0.4 costs 8% more on the built-in problems, though 1% less on the others.
   */
  sweepTolerance: 0.2,
  /**
   * That error is the last correction times rate / (1 − rate), but at least this factor. Lower
   * trusts a rate that was small by luck, and higher takes more sweeps. Measured: 0.3 costs 3%
   * more, and 0 costs 4% more and loses up to 3 digits.
   */
  leastRemainder: 0.1,
  /**
   * And at most this one, which also serves where no rate below 1 is known. Lower stops slow sweeps
   * too soon, and higher goes on when the corrections are already tiny. Measured: 1 costs the same.
   * So does no limit, but for 12% more on Beam at order 8.
   */
  mostRemainder: 2,
  /**
   * The rate of a step's first sweep is taken to be this many times the last one seen. Lower stops
   * after one sweep too readily, and higher takes a second for nothing. Measured: 1 and 6 cost the
   * same, and ignoring the last rate costs 0.6% more.
   */
  rateMargin: 2.5,
} as const;

/** When they are given up. Converging sweeps can stall at first, and longer at higher orders. */
export const DIVERGENCE = {
  /**
   * Sweeps allowed beyond the order. Fewer give up on steps that would converge, and more go on
   * where a shorter step is cheaper. Measured: 4 costs 0.4% less, and 16 costs 0.6% more.
   */
  extraSweeps: 8,
  /**
   * Sweeps allowed in all with a fixed step, where no smaller one can be tried. More only delay a
   * failure. At order 16's worst rate of 0.73, these gain 13 digits. Measured: 20 fails a sixth of
   * the runs at a fixed step.
   */
  persistentSweeps: 100,
  /**
   * No rate counts as divergence before this sweep. Earlier gives up on sweeps that only stall, and
   * later wastes them. Measured: 5 costs 1% more, and never giving up early costs 9% more. 2 costs
   * 0.4% less, but 8% more on EMEP at order 16.
   */
  patientSweeps: 3,
  /**
   * From then on, a rate above this does. Lower gives up on sweeps that only stall, and higher
   * wastes them. Measured: 1 and 3 cost the same. No limit costs 0.4% more, and 5% more at a jump
   * at order 12.
   */
  wildRate: 1.5,
  /**
   * From the order less two on, so does a rate above this, or one too slow for the sweeps left. It
   * must exceed 0.73, the worst rate on a linear problem. Measured: 0.6 costs 1% more (18% on
   * Beam), and no limit costs the same.
   */
  hopelessRate: 0.85,
} as const;
