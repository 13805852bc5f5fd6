// An output over a grid: a curve for one input, and a contour map for two.
import * as Plot from "@observablehq/plot";
import { contours } from "d3-contour";
import type { StudyResult, Surface } from "../uq/types.js";
import { COLOUR, axis, figure, gallery, spansDecades } from "./figure.js";
import { type Markup, section } from "./html.js";
import { atTime, extent, formatWithin } from "./numbers.js";

type Axis = Surface["axes"][number];
type Point = readonly [x: number, y: number];

const LEVELS = 12;

/** Labels keep this share of the frame clear of each other, and half of it clear of the edges. */
const LABEL_ROOM = 0.08;

/** Round values strictly between the least and the greatest. */
function levelsFor(low: number, high: number, log: boolean): number[] {
  const [from, to] = log ? [Math.log10(low), Math.log10(high)] : [low, high];
  const rough = (to - from) / LEVELS;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((digit) => digit * power >= rough / Math.SQRT2) ?? 10);
  const levels = Array.from(
    { length: Math.ceil((to - from) / step) + 1 },
    (_, i) => (Math.floor(from / step) + i) * step,
  );
  return [
    ...new Set(levels.map((level) => (log ? Number((10 ** level).toPrecision(1)) : level))),
  ].filter((level) => level > low && level < high);
}

/** The input's value at a position between its grid points, which are counted from 0. */
function valueAt({ values, log }: Axis, position: number): number {
  const inside = Math.min(Math.max(position, 0), values.length - 1);
  const i = Math.min(Math.floor(inside), values.length - 2);
  return log
    ? values[i] * (values[i + 1] / values[i]) ** (inside - i)
    : values[i] + (values[i + 1] - values[i]) * (inside - i);
}

/** For each level, the point of its line that is nearest to the frame's diagonal and has room. Points are in shares of the frame. */
function placeLabels(lines: readonly (readonly Point[])[]): (Point | undefined)[] {
  const taken: Point[] = [];
  return lines.map((points) => {
    const free = points.filter(
      (point) =>
        point.every((share) => share > LABEL_ROOM / 2 && share < 1 - LABEL_ROOM / 2) &&
        taken.every(([x, y]) => Math.hypot(point[0] - x, 1.6 * (point[1] - y)) > LABEL_ROOM),
    );
    const [best] = free.sort((a, b) => Math.abs(a[0] - a[1]) - Math.abs(b[0] - b[1]));
    if (best) taken.push(best);
    return best;
  });
}

/** A logarithmic axis of a few octaves has too few round ticks to show its range, so its ends get one too. */
function gridAxis({ name, values, log }: Axis): Plot.ScaleOptions {
  const [scale, [low, high]] = [axis(name, values, log), extent(values)];
  const room = (high / low) ** LABEL_ROOM;
  const ticks = Array.isArray(scale.ticks)
    ? [
        low,
        ...(scale.ticks as number[]).filter((tick) => tick > low * room && tick < high / room),
        high,
      ]
    : scale.ticks;
  return { ...scale, ticks, type: log ? "log" : "linear", domain: [low, high] };
}

function contourMap(
  [across, up]: readonly Axis[],
  values: Float64Array,
): Plot.PlotOptions | undefined {
  const [low, high] = extent(values);
  if (!(high > low)) return undefined;
  const [columns, rows] = [across.values.length, up.values.length];
  const log =
    low > 0 && values.filter((value) => value < high / LEVELS).length > 0.75 * values.length;
  const grid = Array.from(
    { length: columns * rows },
    (_, i) => values[(i % columns) * rows + Math.floor(i / columns)],
  );
  const levels = [low, ...levelsFor(low, high, log)];
  const tracer = contours().size([columns, rows]);
  // The tracer puts grid point i at i + 1/2.
  const shapes = levels.map((level) =>
    (log
      ? tracer.contour(grid.map(Math.log), Math.log(level))
      : tracer.contour(grid, level)
    ).coordinates.map((polygon) =>
      polygon.map((ring) => ring.map(([x, y]): Point => [x - 0.5, y - 0.5])),
    ),
  );
  const toInputs = ([x, y]: Point): number[] => [valueAt(across, x), valueAt(up, y)];
  const regions = shapes.map((shape, rank) => ({
    type: "MultiPolygon" as const,
    rank,
    coordinates: shape.map((polygon) => polygon.map((ring) => ring.map(toInputs))),
  }));

  const missing = grid.flatMap((value, i): Point[] =>
    Number.isFinite(value) ? [] : [[i % columns, Math.floor(i / columns)]],
  );
  // Around a hole, a region's outline is not a line of its level.
  const besideHole = ([x, y]: Point): boolean =>
    [Math.floor, Math.ceil].some((h) =>
      [Math.floor, Math.ceil].some((v) => !Number.isFinite(grid[v(y) * columns + h(x)])),
    );
  const places = placeLabels(
    shapes.map((shape, rank) =>
      rank === 0
        ? []
        : shape
            .flat(2)
            .filter((point) => !besideHole(point))
            .map(([x, y]): Point => [x / (columns - 1), y / (rows - 1)]),
    ),
  );
  const format = formatWithin(low, high);
  const labels = places.flatMap((place, rank) =>
    place
      ? [
          {
            at: toInputs([place[0] * (columns - 1), place[1] * (rows - 1)]),
            text: format(levels[rank]),
          },
        ]
      : [],
  );
  return {
    height: 420,
    x: gridAxis(across),
    y: gridAxis(up),
    color: { type: "linear", scheme: "YlGnBu", domain: [0, levels.length], range: [0.04, 0.82] },
    marks: [
      Plot.geo(regions, {
        fill: "rank",
        stroke: COLOUR.dark,
        strokeWidth: 0.6,
        strokeOpacity: 0.6,
        title: (_, rank) => `${format(levels[rank])} to ${format(levels[rank + 1] ?? high)}`,
      }),
      Plot.dot(missing.map(toInputs), { symbol: "times", stroke: COLOUR.alarm, r: 3 }),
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

function curve({ name, log, values: x }: Axis, values: Float64Array): Plot.PlotOptions | undefined {
  if (!values.some(Number.isFinite)) return undefined;
  const line = Plot.line(
    x.map((at, i) => [at, values[i]]),
    { stroke: COLOUR.main, marker: "dot" },
  );
  return {
    x: axis(name, x, log),
    y: { ...axis(null, values, spansDecades(values)), grid: true },
    marks: [line],
  };
}

export function surfaceSection({ surface, outputs }: StudyResult): Markup | undefined {
  if (!surface) return undefined;
  const { axes, t, values } = surface;
  const figures = gallery(outputs, (output) => {
    const options =
      axes.length === 2 ? contourMap(axes, values[output]) : curve(axes[0], values[output]);
    return options && figure(output, options);
  });
  const points = axes.map((input) => input.values.length).join(" × ");
  const holes = Object.values(values).some((column) => !column.every(Number.isFinite));
  const gaps = holes
    ? ` ${axes.length === 2 ? "A cross" : "A gap"} marks a member that gave no value.`
    : "";
  const lead = `${axes.length === 2 ? "Lines of equal value" : "Each output"} ${atTime(t)}, interpolated between ${points} members.${gaps}`;
  return figures && section(`Against ${axes.map(({ name }) => name).join(" and ")}`, lead, figures);
}
