// How the leading inputs' influence changes over the saved times.
import * as Plot from "@observablehq/plot";
import { influenceOf, ranked } from "../uq/ranking.js";
import type { Index, StudyResult } from "../uq/types.js";
import { LINE_COLOURS, axis, figure, gallery, crowdsLow, legend, markerFor } from "./figure.js";
import { type Markup, section } from "./html.js";
import { Labels } from "./labels.js";

const MEASURES = { sobol: "total index", morris: "μ*" };

function overTime(
  caption: string,
  indices: readonly Index[],
  measure: string,
  labels: Labels,
): Markup | undefined {
  const known = indices.filter((index) => Number.isFinite(influenceOf(index).value));
  const times = [...new Set(known.map(({ t }) => labels.onTimeAxis(t)))].sort((a, b) => a - b);
  const leaders = [...new Set(ranked(known).map(({ parameter }) => parameter))].slice(
    0,
    LINE_COLOURS.length,
  );
  const lines = leaders.map((leader) =>
    known
      .filter(({ parameter }) => parameter === leader)
      .map((index) => [labels.onTimeAxis(index.t), influenceOf(index).value])
      .sort(([a], [b]) => a - b),
  );
  const values = lines.flat().map(([, value]) => value);
  if (times.length < 2 || !values.some((value) => value > 0)) return undefined;
  const marker = markerFor(times.length);
  const options = {
    x: axis(labels.timeAxis, times, crowdsLow(times)),
    y: { ...axis(measure, [0, ...values]), zero: true, nice: true, grid: true },
    marks: lines.map((line, i) => Plot.line(line, { stroke: LINE_COLOURS[i], marker })),
  };
  const colours = leaders.map((leader, i) => [labels.describedInput(leader), LINE_COLOURS[i]]);
  return figure(caption, options, legend(Object.fromEntries(colours)));
}

export function indicesOverTimeSection(result: StudyResult): Markup | undefined {
  const { sensitivity, outputs, times } = result;
  if (!sensitivity || times.length < 2) return undefined;
  const labels = new Labels(result);
  const all: readonly Index[] = sensitivity.indices;
  const figures = gallery(outputs, (output) => {
    const indices = all.filter((index) => index.output === output);
    return overTime(labels.described(output), indices, MEASURES[sensitivity.method], labels);
  });
  const lead = `The inputs that matter most at any of the saved times, up to ${LINE_COLOURS.length} of them.`;
  return figures && section("Sensitivity over time", lead, figures);
}
