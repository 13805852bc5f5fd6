// Makes summaries of values, and merges them.
import { SUMMARISING } from "../tuning/studies.js";
import { addBins, addValues, emptyBins, scaleFor } from "./bins.js";
import type { Bins, Summary } from "./types.js";

/** Up to here the values themselves take no more room than their bins. */
export const MOST_EXACT = 1024;

export type Moments = Pick<Summary, "count" | "mean" | "variance">;

export function emptySummary(missing: number): Summary {
  return {
    count: 0,
    missing,
    mean: NaN,
    variance: NaN,
    min: NaN,
    max: NaN,
    sketch: new Float64Array(0),
  };
}

/**
 * Chan, Golub and LeVeque's update, which never subtracts two large sums. Neither side may be
 * empty.
 */
export function mergeMoments(a: Moments, b: Moments): Moments {
  const count = a.count + b.count;
  const gap = b.mean - a.mean;
  const squares =
    a.variance * (a.count - 1) +
    b.variance * (b.count - 1) +
    gap * gap * a.count * (b.count / count);
  return { count, mean: a.mean + gap * (b.count / count), variance: squares / (count - 1) };
}

/**
 * The summary of a column with a value for each of `members` members, or fewer. The column is
 * overwritten.
 */
export function summarise(column: Float64Array, members: number): Summary {
  let count = 0;
  let sum = 0;
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < column.length; i++) {
    const value = column[i];
    if (!Number.isFinite(value)) continue;
    column[count++] = value;
    // About the first value, so that equal values have exactly that mean.
    sum += value - column[0];
    if (value < min) min = value;
    if (value > max) max = value;
  }
  if (count === 0) return emptySummary(members);
  const values = column.subarray(0, count);
  const mean = values[0] + sum / count;
  let squares = 0;
  for (let i = 0; i < count; i++) squares += (values[i] - mean) * (values[i] - mean);
  const sketch =
    count <= MOST_EXACT ? values.slice().sort() : emptyBins(min, max, scaleFor(min, max));
  if ("counts" in sketch) addValues(sketch, values);
  return {
    count,
    missing: members - count,
    mean,
    variance: squares / Math.max(1, count - 1),
    min,
    max,
    sketch,
  };
}

/**
 * A summary of each column of `values[member * width + column]`, over the members in `ok`. The rest
 * of the `members` count as missing.
 */
export function summariseColumns(
  values: Float64Array,
  width: number,
  ok: Uint32Array,
  members: number,
): Summary[] {
  const count = ok.length;
  const { columnsPerPass } = SUMMARISING;
  const tile = new Float64Array(columnsPerPass * count);
  const summaries: Summary[] = [];
  for (let start = 0; start < width; start += columnsPerPass) {
    const columns = Math.min(columnsPerPass, width - start);
    for (let i = 0; i < count; i++) {
      const row = ok[i] * width + start;
      for (let column = 0; column < columns; column++)
        tile[column * count + i] = values[row + column];
    }
    for (let column = 0; column < columns; column++)
      summaries.push(summarise(tile.subarray(column * count, (column + 1) * count), members));
  }
  return summaries;
}

function mergeSketches(
  parts: readonly Summary["sketch"][],
  count: number,
  min: number,
  max: number,
): Summary["sketch"] {
  const binned = parts.filter((part): part is Bins => "counts" in part);
  if (binned.length === 0 && count <= MOST_EXACT)
    return Float64Array.from((parts as Float64Array[]).flatMap((part) => [...part])).sort();
  // Bins from the device can be coarser than the range calls for, since they count f32 values.
  const scales = [scaleFor(min, max), ...binned];
  const bins = emptyBins(min, max, {
    bits: Math.min(...scales.map(({ bits }) => bits)),
    floor: Math.max(...scales.map(({ floor }) => floor)),
  });
  for (const part of parts) {
    if ("counts" in part) addBins(bins, part);
    else addValues(bins, part);
  }
  return bins;
}

/**
 * The summary of the members of both. The order of merging changes the moments only by rounding,
 * and the quantiles not at all.
 */
export function mergeSummaries(a: Summary, b: Summary): Summary {
  const missing = a.missing + b.missing;
  if (a.count === 0 || b.count === 0) return { ...(a.count === 0 ? b : a), missing };
  const moments = mergeMoments(a, b);
  const min = Math.min(a.min, b.min);
  const max = Math.max(a.max, b.max);
  return {
    ...moments,
    missing,
    min,
    max,
    sketch: mergeSketches([a.sketch, b.sketch], moments.count, min, max),
  };
}
