// Reads quantiles and histograms from a summary.
import { InputError, show } from "../model/errors.js";
import { edgesOf } from "./bins.js";
import type { Bins, Summary } from "./types.js";

export interface Quantile {
  readonly value: number;
  /** The quantile of the members' own values is no further than this from `value`. */
  readonly error: number;
}

export interface Histogram {
  /** One more than there are counts. */
  readonly edges: readonly number[];
  readonly counts: readonly number[];
}

function rangeOf(bins: Bins, index: number, { min, max }: Summary): [number, number] {
  const [low, high] = edgesOf(bins, index);
  return [Math.max(low, min), Math.min(high, max)];
}

/**
 * The value that has `rank` others before it. Within a bin, values are taken to be evenly spread.
 */
function orderStatistic(summary: Summary, rank: number): Quantile {
  const { sketch, count, min, max } = summary;
  if (!("counts" in sketch)) return { value: sketch[rank], error: 0 };
  if (rank === 0 || rank === count - 1) return { value: rank === 0 ? min : max, error: 0 };
  let index = 0;
  let within = rank;
  while (within >= sketch.counts[index]) {
    within -= sketch.counts[index];
    index++;
  }
  const [low, high] = rangeOf(sketch, index, summary);
  // The bin of zero is mostly exact zeros, such as a species that is never made.
  const value =
    sketch.first + index === 0
      ? Math.min(Math.max(0, low), high)
      : low + (high - low) * ((within + 0.5) / sketch.counts[index]);
  return { value, error: Math.max(value - low, high - value) };
}

/**
 * Interpolates between the sorted values at the position p (count − 1), as NumPy and R do by
 * default.
 */
export function quantile(summary: Summary, p: number): Quantile {
  if (typeof p !== "number" || !(p >= 0 && p <= 1))
    throw new InputError("quantile", `the probability must be between 0 and 1, but is ${show(p)}.`);
  if (summary.count === 0) return { value: NaN, error: NaN };
  const position = p * (summary.count - 1);
  const below = orderStatistic(summary, Math.floor(position));
  const above = orderStatistic(summary, Math.ceil(position));
  const share = position % 1;
  return {
    value: below.value + share * (above.value - below.value),
    error: below.error + share * (above.error - below.error),
  };
}

/** How many of the sorted values lie below each of the rising `edges`. */
function valuesBelow(sorted: Float64Array, edges: readonly number[]): number[] {
  let count = 0;
  return edges.map((edge) => {
    while (sorted[count] < edge) count++;
    return count;
  });
}

/** The same from bins. A bin that an edge cuts is shared in proportion. */
function binnedBelow(bins: Bins, summary: Summary, edges: readonly number[]): number[] {
  let index = 0;
  let passed = 0;
  return edges.map((edge) => {
    for (; index < bins.counts.length; index++) {
      const [low, high] = rangeOf(bins, index, summary);
      if (high >= edge) {
        const cut = edge > low ? (bins.counts[index] * (edge - low)) / (high - low) : 0;
        return passed + Math.round(cut);
      }
      passed += bins.counts[index];
    }
    return passed;
  });
}

function areValidBins(bins: number | readonly number[]): boolean {
  if (typeof bins === "number") return Number.isInteger(bins) && bins > 0;
  if (!Array.isArray(bins) || bins.length < 2) return false;
  return bins.every((edge, i) => i === 0 || edge > bins[i - 1]);
}

function evenEdges(min: number, max: number, bins: number): number[] {
  const lowerEdges = Array.from({ length: bins }, (_, i) => min + (max - min) * (i / bins));
  return [...lowerEdges, max];
}

/**
 * Counts in a number of equal bins from the least value to the greatest, or between the given
 * edges. The last bin includes its upper edge. A value is counted in the wrong bin only if it is
 * within a quantile's error of an edge.
 */
export function histogram(summary: Summary, bins: number | readonly number[]): Histogram {
  if (!areValidBins(bins))
    throw new InputError(
      "histogram",
      `the bins must be a positive whole number or a list of rising edges, but are ${show(bins)}.`,
    );
  const { min, max, count, sketch } = summary;
  const edges = typeof bins === "number" ? evenEdges(min, max, bins) : bins;
  const isBinned = "counts" in sketch;
  const below = isBinned ? binnedBelow(sketch, summary, edges) : valuesBelow(sketch, edges);
  // Values on the last edge count too.
  const last = edges.length - 1;
  if (edges[last] >= max) below[last] = count;
  else if (!isBinned) below[last] = sketch.findIndex((value) => value > edges[last]);
  return { edges, counts: below.slice(1).map((total, i) => Math.max(total, 0) - below[i]) };
}
