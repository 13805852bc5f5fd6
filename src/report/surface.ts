// An output over a grid: a curve for one input, and a contour map for two.
import * as Plot from "@observablehq/plot";
import type { StudyResult } from "../uq/types.js";
import { type GridAxis, contourMap } from "./contour-map.js";
import { COLOUR, axis, figure, gallery, spansDecades } from "./figure.js";
import { type Markup, section } from "./html.js";
import { atTime } from "./numbers.js";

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

export function surfaceSection({ surface, outputs }: StudyResult): Markup | undefined {
  if (!surface) return undefined;
  const { axes, t, values } = surface;
  const isMap = axes.length === 2;
  const figures = gallery(outputs, (output) => {
    const options = isMap ? contourMap(axes, values[output]) : curve(axes[0], values[output]);
    return options && figure(output, options);
  });
  if (!figures) return undefined;

  const subject = isMap ? "Lines of equal value" : "Each output";
  const points = axes.map((input) => input.values.length).join(" × ");
  let lead = `${subject} ${atTime(t)}, interpolated between ${points} members.`;
  const hasHoles = Object.values(values).some((column) => !column.every(Number.isFinite));
  if (hasHoles) lead += ` ${isMap ? "A cross" : "A gap"} marks a member that gave no value.`;
  return section(`Against ${axes.map(({ name }) => name).join(" and ")}`, lead, figures);
}
