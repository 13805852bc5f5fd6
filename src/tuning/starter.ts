/** How long the first steps of a piece are, which have no history to go by. */
export const STARTER = {
  /** With no `firstStep`, the first try is this share of the piece. */
  firstShare: 1e-4,
  /** No first try is longer than this share of the piece, which no forcing's period divides. */
  longestShare: 0.382,
  /** A starter that is far too long falls by this factor at least. */
  shrink: 0.16,
  /** It falls further, to where the state moves this share of rtol^(1/4) in one h. */
  move: 0.3,
  /** But by no more than this factor. */
  mostShrink: 1e-6,
  /** From this |hλ| on, a starter has stepped over a transient. */
  overTransient: 4,
  /** It then falls to this |hλ|, over the fourth root of the transient's size. */
  inTransient: 1.4,
  /** But by no more than this factor. */
  mostTransientShrink: 1e-9,
  /** A starter that could grow by this factor is followed by another, which needs no history. */
  repeatFrom: 6,
  /** That one may be this many times as long. */
  mostGrowth: 128,
} as const;
