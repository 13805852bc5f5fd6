// An output over a grid: a curve for one input, and a contour map for two.
import * as Plot from "@observablehq/plot";
import type { StudyResult } from "../uq/types.js";
import { type GridAxis, contourMap } from "./contour-map.js";
import { COLOUR, axis, figure, gallery, spansDecades } from "./figure.js";
import { type Markup, section } from "./html.js";
import { Labels } from "./labels.js";

function curve(
  { name, log, values: x }: GridAxis,
  values: Float64Array,
): Plot.PlotOptions | undefined {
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

export function surfaceSection(result: StudyResult): Markup | undefined {
  const { surface, outputs } = result;
  if (!surface) return undefined;
  const { t, values } = surface;
  const labels = new Labels(result);
  const axes = surface.axes.map((input) => ({ ...input, name: labels.withUnit(input.name) }));
  const isMap = axes.length === 2;
  const figures = gallery(outputs, (output) => {
    const options = isMap ? contourMap(axes, values[output]) : curve(axes[0], values[output]);
    return options && figure(labels.caption(output), options);
  });
  if (!figures) return undefined;

  const subject = isMap ? "Lines of equal value" : "Each output";
  const points = axes.map((input) => input.values.length).join(" × ");
  let lead = `${subject} ${labels.atTime(t)}, interpolated between ${points} members.`;
  const hasHoles = Object.values(values).some((column) => !column.every(Number.isFinite));
  if (hasHoles) lead += ` ${isMap ? "A cross" : "A gap"} marks a member that gave no value.`;
  const inputs = surface.axes.map(({ name }) => name).join(" and ");
  return section(`Against ${inputs}`, lead, figures);
}
