// A measured series as a function of one argument. Its points cut the axis into *segments*, on each
// of which it is a polynomial. Segment i begins at point i. A table that does not repeat is level
// in segment −1 and from its last point on, and one that repeats numbers its segments on and on.
import type { TableSpec } from "../spec.js";

/** Plain data, so that a program can take it to a worker. */
export interface Table {
  readonly name: string;
  readonly x: Float64Array;
  /**
   * For each power of the distance from a segment's start, from 0 up: its coefficient in each
   * segment. So the first holds the table's values.
   */
  readonly coefficients: readonly Float64Array[];
  readonly outside: NonNullable<TableSpec["outside"]>;
  readonly least: number;
  readonly greatest: number;
}

/** The term that is a segment's own x. Those from 0 up are its coefficients. */
export const ORIGIN = -1;

/** A stretch with more points than this is taken to reach the table's extremes. */
const MOST_SCANNED = 64;

/** The slope at an end, from the two nearest segments, held so that the curve stays monotone. */
function endSlope([near, far]: number[], [nearSlope, farSlope]: number[]): number {
  const slope = ((2 * near + far) * nearSlope - near * farSlope) / (near + far);
  if (Math.sign(slope) !== Math.sign(nearSlope)) return 0;
  return Math.abs(slope) > 3 * Math.abs(nearSlope) ? 3 * nearSlope : slope;
}

/** Fritsch and Butland's: a weighted harmonic mean, and zero wherever the values turn. */
function monotoneSlopes(widths: number[], chords: number[]): number[] {
  if (chords.length === 1) return [chords[0], chords[0]];
  const inner = chords.slice(1).map((after, i) => {
    const before = chords[i];
    if (Math.sign(before) * Math.sign(after) <= 0) return 0;
    const weight = (2 * widths[i + 1] + widths[i]) / (3 * (widths[i] + widths[i + 1]));
    return 1 / (weight / before + (1 - weight) / after);
  });
  const fromEnd = (values: number[]): number[] => values.slice(-2).reverse();
  return [endSlope(widths, chords), ...inner, endSlope(fromEnd(widths), fromEnd(chords))];
}

function coefficientsOf(x: number[], y: number[], { interpolation }: TableSpec): number[][] {
  if (interpolation === "previous") return [y];
  const widths = x.slice(1).map((next, i) => next - x[i]);
  const chords = widths.map((width, i) => (y[i + 1] - y[i]) / width);
  if (interpolation !== "monotone") return [y, chords];
  const slopes = monotoneSlopes(widths, chords);
  const excess = chords.map((chord, i) => slopes[i] + slopes[i + 1] - 2 * chord);
  const squares = chords.map((chord, i) => (chord - slopes[i] - excess[i]) / widths[i]);
  return [y, slopes, squares, widths.map((width, i) => excess[i] / width / width)];
}

export function tableOf(name: string, spec: TableSpec): Table {
  const x = Array.from(spec.x);
  const y = Array.from(spec.y);
  return {
    name,
    x: Float64Array.from(x),
    coefficients: coefficientsOf(x, y, spec).map((values) => Float64Array.from(values)),
    outside: spec.outside ?? "error",
    least: y.reduce((a, b) => Math.min(a, b)),
    greatest: y.reduce((a, b) => Math.max(a, b)),
  };
}

/** How often a table has repeated before a segment. */
function cycleOf({ x, outside }: Table, segment: number): number {
  return outside === "repeat" ? Math.floor(segment / (x.length - 1)) : 0;
}

/** Where a segment begins, and so where the one before it ends. */
export function startOf(table: Table, segment: number): number {
  const { x } = table;
  const last = x.length - 1;
  const cycle = cycleOf(table, segment);
  const point = segment - cycle * last;
  if (point < 0) return -Infinity;
  return point > last ? Infinity : x[point] + cycle * (x[last] - x[0]);
}

export function segmentAt(table: Table, at: number): number {
  const { x, outside } = table;
  const last = x.length - 1;
  let below = -1;
  let above = last + 1;
  if (outside === "repeat") {
    // The cycles on both sides allow for rounding.
    below = (Math.floor((at - x[0]) / (x[last] - x[0])) - 1) * last;
    above = below + 3 * last;
  }
  if (Number.isNaN(at) || !Number.isSafeInteger(Math.abs(below) + Math.abs(above))) return NaN;
  while (above - below > 1) {
    const middle = Math.floor((below + above) / 2);
    if (startOf(table, middle) <= at) below = middle;
    else above = middle;
  }
  return below;
}

/** A segment's ORIGIN, or its coefficient of one power. */
export function termOf(table: Table, term: number, segment: number): number {
  const last = table.x.length - 1;
  const point = segment - cycleOf(table, segment) * last;
  if (Number.isNaN(point)) return NaN;
  if (term === ORIGIN) return startOf(table, point < 0 ? 0 : segment);
  const isLevel = point < 0 || point === last;
  return isLevel && term > 0 ? 0 : table.coefficients[term][Math.max(point, 0)];
}

export function valueAt(table: Table, at: number): number {
  const segment = segmentAt(table, at);
  const distance = at - termOf(table, ORIGIN, segment);
  let value = 0;
  for (let term = table.coefficients.length - 1; term >= 0; term--)
    value = (value === 0 ? 0 : value * distance) + termOf(table, term, segment);
  return value;
}

/** Its least and greatest value over a stretch. It is monotone between any two points. */
export function extremesOver(table: Table, from: number, to: number): [number, number] {
  const first = segmentAt(table, from);
  const last = segmentAt(table, to);
  const wraps = cycleOf(table, first) !== cycleOf(table, last);
  if (wraps || !(last - first <= MOST_SCANNED)) return [table.least, table.greatest];
  const values = [valueAt(table, from), valueAt(table, to)];
  for (let segment = first + 1; segment <= last; segment++) values.push(termOf(table, 0, segment));
  return [Math.min(...values), Math.max(...values)];
}

/**
 * The operations that read a table, each of one argument. No back end meets them: the equations
 * that it gets have a segment's terms as constants of the piece.
 */
export const LOOKUPS = {
  table: (table: Table, _term: number, at: number): number => valueAt(table, at),
  segment: (table: Table, _term: number, at: number): number => segmentAt(table, at),
  term: termOf,
};
export type Lookup = keyof typeof LOOKUPS;
