// How finely f64 tells times apart.

/** Stands for the time next to 0. */
const NEAR_ZERO = 1e-305;
/** A sliver next to 0 is wider than that on both sides. */
const SLIVER_AT_ZERO = 1e-300;

/** The distance from a time to the numbers beside it, or a little more. */
export function spacingAt(time: number): number {
  return Number.EPSILON * Math.abs(time) || NEAR_ZERO;
}

/**
 * The longest stretch from a time on that is only a few neighbouring numbers, such as lies between
 * a breakpoint and the switch that it names. No step is taken through a sliver.
 */
export function sliverAt(time: number): number {
  return Math.max(4 * Number.EPSILON * Math.abs(time), SLIVER_AT_ZERO);
}

/** A step must be longer than this share of the time elapsed, or it cannot be told from none. */
export const SHORTEST_STEP = 8 * Number.EPSILON;
