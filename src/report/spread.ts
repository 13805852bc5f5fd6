// How the outputs are distributed: a table, bands over time, and histograms.
import * as Plot from "@observablehq/plot";
import { histogram, quantile } from "../uq/quantiles.js";
import type { StudyResult, Summary } from "../uq/types.js";
import { plural } from "../uq/wording.js";
import { COLOUR, axis, figure, gallery, legend, spansDecades } from "./figure.js";
import { type Markup, section, table } from "./html.js";
import { atTime, formatNumber, formatWithin } from "./numbers.js";

const MOST_BARS = 40;
/** A median this many times below the greatest value calls for a logarithmic axis, however few the bars. */
const SKEWED = 15;
const MOST_TIMES = 500;

/** With up to this many times, each is marked, since the lines between them are not data. */
const FEW_TIMES = 12;

export function summarySection({
  study,
  outputs,
  summaries,
  times,
  lastTime,
}: StudyResult): Markup {
  const rows = outputs.map((output) => {
    const summary = summaries[output][lastTime];
    const { mean, variance, min, max, missing } = summary;
    const format = formatWithin(min, max, 4);
    const quantiles = [0.05, 0.5, 0.95].map((p) => quantile(summary, p));
    const error = Math.max(...quantiles.map(({ error }) => error));
    const levels = [min, ...quantiles.map(({ value }) => value), max].map(format);
    return [
      output,
      format(mean),
      formatNumber(Math.sqrt(variance), 3),
      ...levels,
      error === 0 ? "exact" : formatNumber(error, 2),
      missing.toLocaleString("en-US"),
    ];
  });
  const lead = `Over the ${study.sensitivity ? "base points of the samples" : "members"} that are ok, ${atTime(times[lastTime])}. The percentile error bounds what binning changed; it is not the sampling error.`;
  return section(
    "Summary",
    lead,
    table(
      [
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
      ],
      rows,
    ),
  );
}

function bands(
  output: string,
  times: readonly number[],
  summaries: readonly Summary[],
): Markup | undefined {
  const reached = times
    .map((t, i) => ({ t, summary: summaries[i] }))
    .filter(({ summary }) => summary.count > 0)
    .sort((a, b) => a.t - b.t);
  if (reached.length < 2) return undefined;
  const every = Math.ceil(reached.length / MOST_TIMES);
  const points = reached
    .filter((_, i) => i % every === 0 || i === reached.length - 1)
    .map(({ t, summary }) => {
      const [q5, q25, median, q75, q95] = [0.05, 0.25, 0.5, 0.75, 0.95].map(
        (p) => quantile(summary, p).value,
      );
      return { t, q5, q25, median, q75, q95 };
    });
  const [t, levels] = [points.map((point) => point.t), points.flatMap(({ q5, q95 }) => [q5, q95])];
  // Times that crowd towards the start were chosen for a logarithmic axis.
  const logTime = spansDecades(t) && t[(t.length - 1) >> 1] < t[t.length - 1] / 10;
  return figure(output, {
    x: axis("t", t, logTime),
    y: { ...axis(null, levels, spansDecades(levels)), nice: !spansDecades(levels), grid: true },
    marks: [
      Plot.areaY(points, { x: "t", y1: "q5", y2: "q95", fill: COLOUR.faint }),
      Plot.areaY(points, { x: "t", y1: "q25", y2: "q75", fill: COLOUR.light }),
      Plot.line(points, {
        x: "t",
        y: "median",
        stroke: COLOUR.dark,
        marker: points.length <= FEW_TIMES ? "dot" : undefined,
      }),
    ],
  });
}

export function bandsSection({ outputs, times, summaries }: StudyResult): Markup | undefined {
  const figures = gallery(outputs, (output) => bands(output, times, summaries[output]));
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

function bars(output: string, summary: Summary): Markup | undefined {
  const { count, min, max } = summary;
  if (!(max > min)) return undefined;
  const bins = Math.min(MOST_BARS, Math.ceil(2 * Math.cbrt(count)));
  // On a linear axis, most members would then share the first bar.
  const log = min > 0 && quantile(summary, 0.5).value < max / Math.max(bins, SKEWED);
  const logEdges = (): number[] =>
    Array.from({ length: bins + 1 }, (_, i) =>
      i === 0 ? min : i === bins ? max : min ** (1 - i / bins) * max ** (i / bins),
    );
  const { edges, counts } = histogram(summary, log ? logEdges() : bins);
  const format = formatWithin(min, max);
  const data = counts.map((members, i) => ({
    members,
    from: edges[i],
    to: edges[i + 1],
    tip: `${format(edges[i])} to ${format(edges[i + 1])}: ${plural(members, "member")}`,
  }));
  return figure(output, {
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

export function histogramSection({
  outputs,
  times,
  summaries,
  lastTime,
}: StudyResult): Markup | undefined {
  const figures = gallery(outputs, (output) => bars(output, summaries[output][lastTime]));
  return (
    figures &&
    section("Histograms", `Each output that varies, ${atTime(times[lastTime])}.`, figures)
  );
}
