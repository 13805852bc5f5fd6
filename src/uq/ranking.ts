// Ranks the inputs of one output at one time, and says when the samples are too few for that.
import type { Index } from "./types.js";

/** An estimate of a small index is often a little below 0. One that is off by this is not. */
const OUT_OF_RANGE_BY = 0.1;
/** Two inputs may matter equally. That is a finding if the intervals are within this share. */
const NARROW_SHARE = 0.25;

/** The total index, or μ*, and half the width of its interval. */
export function influenceOf(index: Index): { value: number; conf: number } {
  return "ST" in index
    ? { value: index.ST, conf: index.ST_conf }
    : { value: index.mu_star, conf: index.mu_star_conf };
}

/** The most influential first. */
export function ranked(indices: readonly Index[]): Index[] {
  return indices.toSorted((a, b) => influenceOf(b).value - influenceOf(a).value);
}

export function isOutOfRange(index: Index): boolean {
  if (!("ST" in index)) return false;
  return [index.S1, index.ST].some(
    (share) => share < -OUT_OF_RANGE_BY || share > 1 + OUT_OF_RANGE_BY,
  );
}

/** Whether the leading input's interval is wide, and overlaps that of the next. */
export function hasWideIntervals(indices: readonly Index[]): boolean {
  if (indices.length < 2) return false;
  const [first, second] = ranked(indices).map(influenceOf);
  const overlap = first.value - first.conf < second.value + second.conf;
  return overlap && first.conf > NARROW_SHARE * first.value;
}
