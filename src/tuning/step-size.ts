// docs/tuning.md says how the figures here were measured, and how to read them.

/** How long a member's next step is. Errors are in units of the tolerance. */
export const STEP_SIZE = {
  /**
   * The error that a step aims for. Lower takes shorter steps, and higher has more of them
   * rejected. Measured: 0.6 costs 3% more. 0.15 doubles the work on Beam, but costs 1% less on the
   * models that are not built in.
   */
  targetError: 0.3,
  /**
   * The same for a step that is tried again. Lower gives up more length than it needs, and higher
   * misses a second time. Measured: 0.04 costs the same, and 0.3 costs 1% more.
   */
  targetErrorOnRetry: 0.11,
  /**
   * Errors that rise at equal step size are expected to go on rising, this many times as fast. Less
   * runs into rejections ahead of a sharp change, and more brakes for nothing. Measured: 0 costs
   * 10% more (49% on a thermal runaway), 1 costs 2% more, and 2.5 costs 4% more.
   */
  trendWeight: 1.7,
  /**
   * Errors below this say nothing about a trend. Lower takes their scatter for one, and higher sees
   * a real one late. Measured: 2⁻⁶ costs 4% more. 0 costs the same, but 26% more on EMEP at order
   * 16.
   */
  leastErrorForTrend: 2 ** -12,
  /**
   * The least factor on the step after an accepted one. Lower lets a false trend cut it far, and
   * higher ignores a true one. Measured: 0 and 0.5 cost the same. It stays as a bound: after many
   * rejections the trend has none of its own.
   */
  leastFactor: 0.25,
  /**
   * The least factor after one whose error was too large. Lower trusts a wild estimate, and higher
   * takes more tries. Measured: 0.1 and 0.4 cost the same.
   */
  leastFactorOnRetry: 0.2,
  /**
   * The factor after one whose sweeps did not converge. Lower gives up too much length, and higher
   * diverges again. Measured: 0.25 costs 4% more, and 0.75 costs 9% more.
   */
  factorAfterDivergence: 0.5,
  /**
   * A step grows only while its sweeps are fewer than this plus the order's excess over 4. Lower
   * holds back steps that would converge, and higher grows them until they diverge. Measured: 5, 11
   * and no limit all cost the same. But where the Jacobian leaves out a stiff term, 5 saves 27%.
   */
  easySweeps: 8,
  /**
   * The factor on the step is at most (easy sweeps / sweeps taken) to this power. Lower is slow to
   * respond, and higher overshoots. Measured: 1 and 2.5 cost the same.
   */
  sweepResponse: 1.5,
  /**
   * A step stretches by up to this factor to end a piece. Less may take one more step, and more
   * risks a rejection. Measured: 1 and 1.2 cost the same.
   */
  stretch: 1.05,
  /**
   * The error between nodes is estimated from its leading terms, and may be this much larger. Lower
   * lets saved values miss the tolerance, and higher shortens steps. Measured: 1 and 2 cost the
   * same, and 0 loses 5 digits on a stiff state that follows a forcing.
   */
  interpolationMargin: 1.25,
  /**
   * Equations that vary with time are evaluated at least this often, as a share of the span. While
   * nothing happens, steps would otherwise grow until they leap over a pulse that the safeguards
   * cannot see, such as one in a function. Lower takes more steps. Measured: 0.003 costs 4% more.
   */
  forcedSpacing: 0.01,
  /**
   * A live ensemble goes on from a fixed step that has this share of its length, and restarts after
   * a shorter one. Lower extrapolates with no error control, and higher restarts on rounding. A
   * judgement.
   */
  wholeFixedStep: 0.99,
} as const;

/**
 * What a member does after so many rejections in a row. Sooner gives up too much after a chance
 * miss, and later repeats tries that fail for one reason. Measured: without all three, a mass that
 * hits a stop takes 13% more work at order 16.
 */
export const REJECTIONS = {
  /**
   * It drops an order, to lean on less of a history that may itself be at fault. Measured: 1 costs
   * 16% more. 3 costs the same. So does leaving it out, but for 3% more at a jump at order 12.
   */
  lowerOrder: 2,
  /**
   * It shrinks the step by the least factor, whatever the error. Measured: 2 costs 0.5% more.
   * Leaving it out costs the same, but for 3% more at a stop at order 16.
   */
  shrinkFast: 3,
  /**
   * It gives up the history, and takes a starter. Measured: 3 and 6 cost the same, and so does
   * leaving it out.
   */
  restart: 4,
} as const;
