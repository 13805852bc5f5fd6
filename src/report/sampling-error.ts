// Whether there were enough samples: confidence intervals, and how the estimates settle.
import * as Plot from "@observablehq/plot";
import { meanInterval, quantileInterval, samplesBehind, type Interval } from "../uq/intervals.js";
import type { Estimate, StudyResult, Summary } from "../uq/types.js";
import { COLOUR, axis, figure, gallery, legend } from "./figure.js";
import { type Markup, section, table } from "./html.js";
import { Labels } from "./labels.js";
import { formatWithin } from "./numbers.js";

const HEADER = ["Output", "Mean", "5%", "Median", "95%"];
const LEAST_ESTIMATES = 3;

function describeInterval({ low, high }: Interval): string {
  if (Number.isNaN(low) || Number.isNaN(high)) return "too few samples";
  return [low, high].map(formatWithin(low, high, 2)).join(" to ");
}

function intervalsOf(summary: Summary, samples: number): string[] {
  const ofQuantiles = [0.05, 0.5, 0.95].map((p) => quantileInterval(summary, p, samples));
  return [meanInterval(summary, samples), ...ofQuantiles].map(describeInterval);
}

function settlingFigure(caption: string, estimates: readonly Estimate[]): Markup | undefined {
  const varies = estimates.some(({ low, high }) => low < high);
  if (estimates.length < LEAST_ESTIMATES || !varies) return undefined;
  const counts = estimates.map(({ count }) => count);
  const levels = estimates.flatMap(({ low, high, q05, q95 }) => [low, high, q05, q95]);
  return figure(caption, {
    height: 240,
    x: axis("samples", counts, true),
    y: { ...axis(null, levels), nice: true, grid: true },
    marks: [
      Plot.areaY(estimates, { x: "count", y1: "low", y2: "high", fill: COLOUR.light }),
      Plot.line(estimates, { x: "count", y: "mean", stroke: COLOUR.dark }),
      ...["q05", "q95"].map((y) => Plot.line(estimates, { x: "count", y, stroke: COLOUR.alarm })),
    ],
  });
}

export function samplingErrorSection(result: StudyResult): Markup | undefined {
  const { study, outputs, summaries, times, lastTime, settling = {} } = result;
  const varying = outputs.filter((output) => summaries[output][lastTime].variance > 0);
  if (study.samples === undefined || varying.length === 0) return undefined;
  const labels = new Labels(result);
  const rows = varying.map((output) => {
    const summary = summaries[output][lastTime];
    return [labels.outputWithUnit(output), ...intervalsOf(summary, samplesBehind(study, summary))];
  });
  const figures = gallery(varying, (output) =>
    Object.hasOwn(settling, output)
      ? settlingFigure(labels.caption(output), settling[output])
      : undefined,
  );
  const key = { Mean: COLOUR.dark, "Its interval": COLOUR.light, "5% and 95%": COLOUR.alarm };
  const lead =
    `95% confidence intervals, ${labels.atTime(times[lastTime])}. Four times the samples halve them.` +
    (study.sampler === "random"
      ? ""
      : " They are for independent samples, and this sampler usually does better.") +
    (figures
      ? " The figures show each estimate as the samples grow. It should have levelled off."
      : "");
  return section(
    "Were there enough samples?",
    lead,
    table(HEADER, rows),
    figures && [legend(key), figures],
  );
}
