// An output over a grid of two inputs, as filled contours with a label on each line.
import * as Plot from "@observablehq/plot";
import { contours } from "d3-contour";
import type { Surface } from "../uq/types.js";
import { axis, COLOUR } from "./figure.js";
import { extent, formatWithin } from "./numbers.js";

export type GridAxis = Surface["axes"][number];
type Point = readonly [x: number, y: number];

/** Where the output is at or above a level: polygons, each a list of rings, in grid positions. */
type Region = Point[][][];

/** The output's values, row by row as the tracer takes them. */
interface Grid {
  readonly columns: number;
  readonly rows: number;
  readonly values: number[];
}

const LEVELS = 12;

/**
 * Levels are logarithmic if more than this share of the values would lie below the first even one.
 */
const CROWDED_SHARE = 0.75;

/** Labels keep this share of the frame clear of each other, and half of it clear of the edges. */
const LABEL_ROOM = 0.08;

/** A label is wider than it is high, so a vertical gap counts this many times. */
const LABEL_ASPECT = 1.6;

/** Round values strictly between the least and the greatest. */
function levelsFor(low: number, high: number, log: boolean): number[] {
  const from = log ? Math.log10(low) : low;
  const to = log ? Math.log10(high) : high;
  const roughGap = (to - from) / LEVELS;
  const power = 10 ** Math.floor(Math.log10(roughGap));
  const digit = [1, 2, 5].find((digit) => digit * power >= roughGap / Math.SQRT2) ?? 10;
  const gap = power * digit;
  const levels = Array.from({ length: Math.ceil((to - from) / gap) + 1 }, (_, i) => {
    const level = (Math.floor(from / gap) + i) * gap;
    return log ? Number((10 ** level).toPrecision(1)) : level;
  });
  return [...new Set(levels)].filter((level) => level > low && level < high);
}

/** The input's value at a position between its grid points, which are counted from 0. */
function valueAt({ values, log }: GridAxis, position: number): number {
  const inside = Math.min(Math.max(position, 0), values.length - 1);
  const i = Math.min(Math.floor(inside), values.length - 2);
  return log
    ? values[i] * (values[i + 1] / values[i]) ** (inside - i)
    : values[i] + (values[i + 1] - values[i]) * (inside - i);
}

/** A surface has its values column by column. */
function gridOf(across: GridAxis, up: GridAxis, byColumn: Float64Array): Grid {
  const columns = across.values.length;
  const rows = up.values.length;
  const values: number[] = [];
  for (let y = 0; y < rows; y++)
    for (let x = 0; x < columns; x++) values.push(byColumn[x * rows + y]);
  return { columns, rows, values };
}

function traceRegion({ columns, rows, values }: Grid, level: number, log: boolean): Region {
  const tracer = contours().size([columns, rows]);
  const { coordinates } = log
    ? tracer.contour(values.map(Math.log), Math.log(level))
    : tracer.contour(values, level);
  // The tracer puts grid point i at i + 1/2.
  return coordinates.map((polygon) =>
    polygon.map((ring) => ring.map(([x, y]): Point => [x - 0.5, y - 0.5])),
  );
}

/** The grid points whose members gave no value. */
function holesOf({ columns, values }: Grid): Point[] {
  return values.flatMap((value, i): Point[] =>
    Number.isFinite(value) ? [] : [[i % columns, Math.floor(i / columns)]],
  );
}

function isBesideHole({ columns, values }: Grid, [x, y]: Point): boolean {
  const nearColumns = [Math.floor(x), Math.ceil(x)];
  const nearRows = [Math.floor(y), Math.ceil(y)];
  return nearRows.some((row) =>
    nearColumns.some((column) => !Number.isFinite(values[row * columns + column])),
  );
}

/** Points are in shares of the frame. */
function hasRoom(point: Point, taken: readonly Point[]): boolean {
  const clearOfEdges = point.every((share) => share > LABEL_ROOM / 2 && share < 1 - LABEL_ROOM / 2);
  const distanceTo = ([x, y]: Point): number =>
    Math.hypot(point[0] - x, LABEL_ASPECT * (point[1] - y));
  return clearOfEdges && taken.every((other) => distanceTo(other) > LABEL_ROOM);
}

/**
 * For each region, the grid position on its outline that is nearest to the frame's diagonal and has
 * room for a label.
 */
function placeLabels(grid: Grid, regions: readonly Region[]): (Point | undefined)[] {
  const width = grid.columns - 1;
  const height = grid.rows - 1;
  const offDiagonal = ([x, y]: Point): number => Math.abs(x - y);
  const taken: Point[] = [];
  return regions.map((region, rank) => {
    // The lowest region is the whole map. Its outline, like any around a hole, is not a contour.
    if (rank === 0) return undefined;
    const outline = region.flat(2).filter((point) => !isBesideHole(grid, point));
    const shares = outline.map(([x, y]): Point => [x / width, y / height]);
    const free = shares.filter((point) => hasRoom(point, taken));
    const [best] = free.sort((a, b) => offDiagonal(a) - offDiagonal(b));
    if (!best) return undefined;
    taken.push(best);
    return [best[0] * width, best[1] * height];
  });
}

/**
 * A logarithmic axis of a few octaves has too few round ticks to show its range, so its ends get
 * one too.
 */
function scaleOf({ name, values, log }: GridAxis): Plot.ScaleOptions {
  const scale = axis(name, values, log);
  const [low, high] = extent(values);
  let { ticks } = scale;
  if (Array.isArray(ticks)) {
    const room = (high / low) ** LABEL_ROOM;
    const inner = (ticks as number[]).filter((tick) => tick > low * room && tick < high / room);
    ticks = [low, ...inner, high];
  }
  return { ...scale, ticks, type: log ? "log" : "linear", domain: [low, high] };
}

/** Undefined if the output does not vary. */
export function contourMap(
  [across, up]: readonly GridAxis[],
  values: Float64Array,
): Plot.PlotOptions | undefined {
  const [low, high] = extent(values);
  if (!(high > low)) return undefined;
  const small = values.filter((value) => value < high / LEVELS);
  const log = low > 0 && small.length > CROWDED_SHARE * values.length;
  const levels = [low, ...levelsFor(low, high, log)];
  const grid = gridOf(across, up, values);
  const regions = levels.map((level) => traceRegion(grid, level, log));

  const toInputs = ([x, y]: Point): number[] => [valueAt(across, x), valueAt(up, y)];
  const shapes = regions.map((region, rank) => ({
    type: "MultiPolygon" as const,
    rank,
    coordinates: region.map((polygon) => polygon.map((ring) => ring.map(toInputs))),
  }));
  const format = formatWithin(low, high);
  const labels = placeLabels(grid, regions).flatMap((place, rank) =>
    place ? [{ at: toInputs(place), text: format(levels[rank]) }] : [],
  );
  return {
    height: 420,
    x: scaleOf(across),
    y: scaleOf(up),
    color: { type: "linear", scheme: "YlGnBu", domain: [0, levels.length], range: [0.04, 0.82] },
    marks: [
      Plot.geo(shapes, {
        fill: "rank",
        stroke: COLOUR.dark,
        strokeWidth: 0.6,
        strokeOpacity: 0.6,
        title: (_, rank) => `${format(levels[rank])} to ${format(levels[rank + 1] ?? high)}`,
      }),
      Plot.dot(holesOf(grid).map(toInputs), { symbol: "times", stroke: COLOUR.alarm, r: 3 }),
      Plot.text(labels, {
        x: ({ at }) => at[0],
        y: ({ at }) => at[1],
        text: "text",
        fill: COLOUR.dark,
        stroke: "white",
        strokeWidth: 3,
        fontWeight: 600,
      }),
      Plot.frame(),
    ],
  };
}
