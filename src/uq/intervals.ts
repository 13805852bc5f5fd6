// How far a summary's estimates may be from those that endless samples would give.
import { quantile } from "./quantiles.js";
import type { Study, Summary } from "./types.js";

/** A 95% confidence interval. An end is NaN if there are too few samples to place it. */
export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** A 95% interval reaches this many standard errors each way. */
export const STANDARD_ERRORS = 1.959963984540054;

/** From so many samples on, the series for Student's t is good to 1%. */
const LEAST_SAMPLES = 5;

/** Student's counterpart of that, by the first terms of Fisher's series. */
function studentFactor(degreesOfFreedom: number): number {
  const z = STANDARD_ERRORS;
  const first = (z ** 3 + z) / 4;
  const second = (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96;
  const third = (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384;
  return (
    z + first / degreesOfFreedom + second / degreesOfFreedom ** 2 + third / degreesOfFreedom ** 3
  );
}

/** `samples` is the number of independent values behind the summary. */
export function meanInterval(summary: Summary, samples = summary.count): Interval {
  const { mean, variance } = summary;
  const reach =
    samples < LEAST_SAMPLES ? NaN : studentFactor(samples - 1) * Math.sqrt(variance / samples);
  return { low: mean - reach, high: mean + reach };
}

/**
 * From the order statistics around the quantile, so for any distribution. The error of binning is
 * included.
 */
export function quantileInterval(summary: Summary, p: number, samples = summary.count): Interval {
  // Refuses a probability that is none.
  quantile(summary, p);
  const reach = STANDARD_ERRORS * Math.sqrt((p * (1 - p)) / samples) + 1 / (2 * samples);
  function endAt(side: -1 | 1): number {
    const probability = p + side * reach;
    if (!(probability > 0 && probability < 1)) return NaN;
    const { value, error } = quantile(summary, probability);
    return value + side * error;
  }
  return { low: endAt(-1), high: endAt(1) };
}

/**
 * The independent values behind one of a study's summaries: none if nothing is sampled. The points
 * of a grid share their samples.
 */
export function samplesBehind({ samples = 0, sensitivity }: Study, { count }: Summary): number {
  return sensitivity ? count : Math.min(count, samples);
}
