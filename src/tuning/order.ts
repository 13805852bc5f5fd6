// docs/tuning.md says how the figures here were measured, and how to read them.

/** Which order a member takes next: the one that is expected to cover time most cheaply. */
export const ORDER = {
  /**
   * Adaptive runs start, and recover, at this order. It is not free: order 3 has no error estimate,
   * and from order 6 on a starter's sweeps can diverge on a linear problem.
   */
  starting: 4,
  /**
   * What a step costs apart from its sweeps, in sweeps of one stage. Higher favours high orders,
   * which take fewer steps. EMEP's profile in docs/performance.md gives about 7. Measured, with
   * that price: 0 and 3 cost the same, and 12 costs 2% more.
   */
  stepCost: 6,
  /**
   * Sweeps are expected to rise with the stages to this power. Lower climbs too readily, and higher
   * too seldom. Measured: 0 costs 2% more, and 0.6 costs 0.6% less.
   */
  sweepsPerStage: 0.3,
  /**
   * Each order up lowers the step size at which sweeps stay easy, by this much in log₂. Higher
   * favours low orders where sweeps limit the step. Measured: 0 and 0.5 cost the same.
   */
  harderSweeps: 0.25,
  /**
   * Differences past the known ones are expected to fall more slowly, by this much in log₂. Lower
   * climbs to orders that disappoint, and higher stays below those that would pay. Measured: 0
   * costs 12% more, and 1.3 costs 5% more. 4 costs 1.4% less, though 9% more on the worst model.
   */
  slowerFall: 2.6,
  /**
   * How many times cheaper the next higher order must look before it is taken. Lower climbs on
   * chance, and higher stays too low. Measured: 1 costs 4% more. 1.25 costs the same, though 12%
   * more on the worst model.
   */
  marginUp: 1.1,
  /**
   * The same for the next lower order. Lower drops on chance, and higher stays too high. Measured:
   * 1 costs the same, and 1.2 costs 0.6% more.
   */
  marginDown: 1.08,
} as const;
