// docs/tuning.md says how the figures here were measured, and how to read them.

/** How long the first steps of a piece are, which have no history to go by. */
export const STARTER = {
  /**
   * With no `firstStep`, the first try is this share of the piece. Shorter takes more steps to
   * grow, and longer is rejected. Measured: 1e-6 costs the same, and 1e-2 costs 1% more.
   */
  firstShare: 1e-4,
  /**
   * No first try is longer than this share of the piece. It is 1/φ² for the golden ratio φ, so no
   * forcing's period is likely to divide it. Measured: 0.1 costs the same, and with 1 a long
   * `firstStep` misses a burst of whole periods in silence.
   */
  longestShare: 0.382,
  /**
   * A starter that is far too long falls by this factor at least. Lower overshoots, and higher
   * takes more tries. Measured: 0.05 and 0.4 cost the same.
   */
  shrink: 0.16,
  /**
   * It falls further, to where the state moves this share of rtol^(1/4) in one h. Lower overshoots,
   * and higher takes more tries. Measured: 0.1 and 1 cost the same, and not falling further costs
   * 1% more (13% on Robertson).
   */
  move: 0.3,
  /**
   * But by no more than this factor, so that a speed which overflows cannot make the step zero.
   * Higher takes more tries. Measured: 1e-3 and 0 cost the same.
   */
  mostShrink: 1e-6,
  /**
   * From this |hλ| on, a starter has stepped over a transient. Lower takes other errors for one,
   * and higher needs more tries to find it. Measured: 2 and 10 cost the same. Leaving it out costs
   * 4% more on EMEP, but the same on the models that are not built in.
   */
  overTransient: 4,
  /**
   * It then falls to this |hλ|, over the fourth root of the transient's size. Lower overshoots, and
   * higher is rejected again. Measured: 0.5 and 4 cost the same.
   */
  inTransient: 1.4,
  /**
   * But by no more than this factor. Lower trusts a wild estimate, and higher takes more tries.
   * Measured: 1e-4 costs 2% more on EMEP, and 0 costs 10% more where f is infinite at the start.
   */
  mostTransientShrink: 1e-9,
  /**
   * A starter that could grow by this factor is followed by another, which needs no history. Lower
   * repeats it where an ordinary step would do, and higher grows slowly. Measured: 3 and 20 cost
   * the same. Leaving it out costs 10% more on Beam, but the same on the models that are not built
   * in.
   */
  repeatFrom: 6,
  /**
   * That one may be this many times as long. Lower takes more starters, and higher trusts an error
   * that may be zero. Measured: 16, 1024 and no limit cost the same.
   */
  mostGrowth: 128,
} as const;
