// A single member: its trajectories, and where they end.
import * as Plot from "@observablehq/plot";
import type { StudyResult } from "../uq/types.js";
import { COLOUR, axis, figure, gallery, markerFor } from "./figure.js";
import { type Markup, section, table } from "./html.js";
import { Labels } from "./labels.js";
import { extent, formatNumber } from "./numbers.js";

interface Point {
  readonly t: number;
  readonly value: number;
}

/** An even axis shows nothing of this first share of a run. */
const FIRST_SHARE = 0.005;
/** A trajectory has not set out while it is within this share of its range of its start. */
const AT_REST = 0.002;
const DIGITS = 6;

/**
 * The points for a logarithmic axis, from where the trajectory sets out. Nothing if an even axis
 * does better: if it still moves by a tenth of its range after the first share of the run.
 */
function earlyLife(points: readonly Point[]): Point[] | undefined {
  const [start] = points;
  const end = points[points.length - 1];
  const [low, high] = extent(points.map(({ value }) => value));
  const later = points.filter(({ t }) => t >= FIRST_SHARE * end.t);
  const [laterLow, laterHigh] = extent(later.map(({ value }) => value));
  const hasEarlyPoints = start.t === 0 && later.length < points.length - 1;
  if (!hasEarlyPoints || !(laterHigh - laterLow < (high - low) / 10)) return undefined;
  const setsOut = points.findIndex(
    ({ value }) => Math.abs(value - start.value) > AT_REST * (high - low),
  );
  return points.slice(Math.max(1, setsOut - 1));
}

function trajectory(output: string, all: readonly Point[], labels: Labels): Markup | undefined {
  const reached = all.filter(({ value }) => Number.isFinite(value)).sort((a, b) => a.t - b.t);
  if (reached.length < 2) return undefined;
  const early = earlyLife(reached);
  const points = early ?? reached;
  const marker = markerFor(points.length);
  const times = points.map(({ t }) => t);
  const values = points.map(({ value }) => value);
  return figure(labels.caption(output), {
    x: axis(labels.timeAxis, times, early !== undefined),
    y: { ...axis(null, values), nice: true, grid: true },
    marks: [Plot.line(points, { x: "t", y: "value", stroke: COLOUR.main, marker })],
  });
}

export function coursesSection(result: StudyResult): Markup | undefined {
  const { courses, outputs, health } = result;
  if (!courses) return undefined;
  const labels = new Labels(result);
  const figures = gallery(outputs, (output) => {
    if (!Object.hasOwn(courses.values, output)) return undefined;
    const points = courses.times.map((t, i) => ({
      t: labels.onTimeAxis(t),
      value: courses.values[output][i],
    }));
    return trajectory(output, points, labels);
  });
  const lead = health.failed > 0 && "As far as the member got before it failed.";
  return figures && section("Trajectories", lead, figures);
}

export function endValuesSection(result: StudyResult): Markup {
  const { outputs, summaries, times, lastTime } = result;
  const labels = new Labels(result);
  const rows = outputs.map((output) => [
    labels.caption(output),
    formatNumber(summaries[output][lastTime].mean, DIGITS),
  ]);
  return section(
    `Values ${labels.atTime(times[lastTime])}`,
    undefined,
    table(["Output", "Value"], rows),
  );
}
