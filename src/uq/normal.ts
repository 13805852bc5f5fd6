// The standard normal distribution.
import jStat from "jstat";

export function normalQuantile(p: number): number {
  return p > 0.5 ? -jStat.normal.inv(1 - p, 0, 1) : jStat.normal.inv(p, 0, 1);
}

/** The probability of a value below x. */
export function normalCdf(x: number): number {
  return jStat.normal.cdf(x, 0, 1);
}
