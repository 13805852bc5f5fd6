// How the outputs are distributed: a table, bands over time, and histograms.
import * as Plot from "@observablehq/plot";
import { histogram, quantile } from "../uq/quantiles.js";
import type { StudyResult, Summary } from "../uq/types.js";
import { plural, formatCount } from "../uq/wording.js";
import {
  COLOUR,
  axis,
  figure,
  gallery,
  crowdsLow,
  legend,
  markerFor,
  spansDecades,
} from "./figure.js";
import { type Markup, section, table } from "./html.js";
import { Labels } from "./labels.js";
import { formatNumber, formatWithin } from "./numbers.js";

const MOST_BARS = 40;
/**
 * A median this many times below the greatest value calls for a logarithmic axis, however few the
 * bars.
 */
const SKEWED = 15;
const MOST_TIMES = 500;

const SUMMARY_HEADER = [
  "Output",
  "Mean",
  "Std. dev.",
  "Min",
  "5%",
  "Median",
  "95%",
  "Max",
  "Percentile error",
  "Members left out",
];

function summaryRow(heading: string, summary: Summary): string[] {
  const { mean, variance, min, max, missing } = summary;
  const format = formatWithin(min, max, 4);
  const quantiles = [0.05, 0.5, 0.95].map((p) => quantile(summary, p));
  const error = Math.max(...quantiles.map(({ error }) => error));
  return [
    heading,
    format(mean),
    formatNumber(Math.sqrt(variance), 3),
    format(min),
    ...quantiles.map(({ value }) => format(value)),
    format(max),
    error === 0 ? "exact" : formatNumber(error, 2),
    formatCount(missing),
  ];
}

export function summarySection(result: StudyResult): Markup {
  const { study, outputs, summaries, times, lastTime } = result;
  const labels = new Labels(result);
  const rows = outputs.map((output) =>
    summaryRow(labels.outputWithUnit(output), summaries[output][lastTime]),
  );
  const population = study.sensitivity ? "base points of the samples" : "members";
  const lead =
    `Over the ${population} that are ok, ${labels.atTime(times[lastTime])}. ` +
    "The percentile error bounds what binning changed; it is not the sampling error.";
  return section("Summary", lead, table(SUMMARY_HEADER, rows));
}

function bands(
  output: string,
  { times, summaries }: StudyResult,
  labels: Labels,
): Markup | undefined {
  const reached = times
    .map((t, i) => ({ t: labels.onTimeAxis(t), summary: summaries[output][i] }))
    .filter(({ summary }) => summary.count > 0)
    .sort((a, b) => a.t - b.t);
  if (reached.length < 2) return undefined;
  const every = Math.ceil(reached.length / MOST_TIMES);
  const points = reached
    .filter((_, i) => i % every === 0 || i === reached.length - 1)
    .map(({ t, summary }) => {
      const at = (p: number): number => quantile(summary, p).value;
      return { t, q5: at(0.05), q25: at(0.25), median: at(0.5), q75: at(0.75), q95: at(0.95) };
    });
  const t = points.map((point) => point.t);
  const levels = points.flatMap(({ q5, q95 }) => [q5, q95]);
  const logValues = spansDecades(levels);
  return figure(labels.caption(output), {
    x: axis(labels.timeAxis, t, crowdsLow(t)),
    y: { ...axis(null, levels, logValues), nice: !logValues, grid: true },
    marks: [
      Plot.areaY(points, { x: "t", y1: "q5", y2: "q95", fill: COLOUR.faint }),
      Plot.areaY(points, { x: "t", y1: "q25", y2: "q75", fill: COLOUR.light }),
      Plot.line(points, {
        x: "t",
        y: "median",
        stroke: COLOUR.dark,
        marker: markerFor(points.length),
      }),
    ],
  });
}

export function bandsSection(result: StudyResult): Markup | undefined {
  const labels = new Labels(result);
  const figures = gallery(result.outputs, (output) => bands(output, result, labels));
  return (
    figures &&
    section(
      "Over time",
      "Percentiles across the members, at each saved time.",
      legend({ "5% to 95%": COLOUR.faint, "25% to 75%": COLOUR.light, Median: COLOUR.dark }),
      figures,
    )
  );
}

function logEdges(min: number, max: number, bins: number): number[] {
  const edges = [min];
  for (let i = 1; i < bins; i++) edges.push(min ** (1 - i / bins) * max ** (i / bins));
  return [...edges, max];
}

function bars(caption: string, summary: Summary): Markup | undefined {
  const { count, min, max } = summary;
  if (!(max > min)) return undefined;
  const bins = Math.min(MOST_BARS, Math.ceil(2 * Math.cbrt(count)));
  // On a linear axis, most members would then share the first bar.
  const log = min > 0 && quantile(summary, 0.5).value < max / Math.max(bins, SKEWED);
  const { edges, counts } = histogram(summary, log ? logEdges(min, max, bins) : bins);
  const format = formatWithin(min, max);
  const data = counts.map((members, i) => ({
    members,
    from: edges[i],
    to: edges[i + 1],
    tip: `${format(edges[i])} to ${format(edges[i + 1])}: ${plural(members, "member")}`,
  }));
  return figure(caption, {
    height: 240,
    x: axis(null, edges, log),
    y: {
      ...axis("members", counts),
      tickFormat: (tick: number) => (Number.isInteger(tick) ? formatNumber(tick) : ""),
      grid: true,
    },
    marginBottom: 28,
    marks: [
      Plot.rectY(data, {
        x1: "from",
        x2: "to",
        y: "members",
        fill: COLOUR.main,
        insetLeft: 0.5,
        insetRight: 0.5,
        title: "tip",
      }),
      Plot.ruleY([0]),
    ],
  });
}

export function histogramSection(result: StudyResult): Markup | undefined {
  const { outputs, times, summaries, lastTime } = result;
  const labels = new Labels(result);
  const figures = gallery(outputs, (output) =>
    bars(labels.caption(output), summaries[output][lastTime]),
  );
  const lead = `Each output that varies, ${labels.atTime(times[lastTime])}.`;
  return figures && section("Histograms", lead, figures);
}
