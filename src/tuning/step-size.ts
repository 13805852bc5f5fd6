/** How long a member's next step is. Errors are in units of the tolerance. */
export const STEP_SIZE = {
  /** The error that a step aims for. Higher takes longer steps, and has more of them rejected. */
  targetError: 0.3,
  /** The same for a step that is tried again, where a second miss would cost another attempt. */
  targetErrorOnRetry: 0.11,
  /** Errors that rise at equal step size are expected to go on rising, this many times as fast. */
  trendWeight: 1.7,
  /** Errors below this say nothing about a trend. */
  leastErrorForTrend: 2 ** -12,
  /** The least factor on the step after an accepted one. */
  leastFactor: 0.25,
  /** The least factor after one whose error was too large. */
  leastFactorOnRetry: 0.2,
  /** The factor after one whose sweeps did not converge. */
  factorAfterDivergence: 0.5,
  /** A step grows only while its sweeps are fewer than this plus the order's excess over 4. */
  easySweeps: 8,
  /** The factor on the step is at most (easy sweeps / sweeps taken) to this power. */
  sweepResponse: 1.5,
  /** A step stretches by up to this factor to end a piece, which saves a short last step. */
  stretch: 1.05,
  /** The error between nodes is estimated from its leading terms, and may be this much larger. */
  interpolationMargin: 1.25,
  /**
   * Equations that vary with time are evaluated at least this often, as a share of the span. While
   * nothing happens, steps would otherwise grow until they leap over a smooth pulse.
   */
  forcedSpacing: 0.01,
} as const;

/** What a member does after so many rejections in a row. */
export const REJECTIONS = {
  /** It drops an order, to lean on less of a history that may itself be at fault. */
  lowerOrder: 2,
  /** It shrinks the step by the least factor, whatever the error. */
  shrinkFast: 3,
  /** It gives up the history, and takes a starter. */
  restart: 4,
} as const;
