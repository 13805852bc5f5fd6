// Morris's μ* against σ, which tells straight effects from those that bend or interact.
import * as Plot from "@observablehq/plot";
import type { MorrisIndex, StudyResult } from "../uq/types.js";
import { COLOUR, axis, figure, gallery } from "./figure.js";
import { type Markup, markup, section } from "./html.js";
import { indicesAt } from "./indices.js";
import { Labels } from "./labels.js";

/** So many of the leading inputs are numbered. Their names would cover each other's dots. */
const MOST_NUMBERED = 8;
/** The axes reach this many times as far as the points. */
const HEADROOM = 1.1;
const PLACE = { x: "mu_star", y: "sigma" };

function numberedDot(index: MorrisIndex, rank: number): Plot.Markish {
  return [
    Plot.dot([index], { ...PLACE, fill: COLOUR.dark, stroke: "white", strokeWidth: 1, r: 8 }),
    Plot.text([index], { ...PLACE, text: () => String(rank + 1), fill: "white" }),
  ];
}

function keyOf(indices: readonly MorrisIndex[], labels: Labels): Markup {
  const entries = indices
    .slice(0, MOST_NUMBERED)
    .map(({ parameter }) => labels.describedInput(parameter))
    .map((name, rank) => markup`<span><b>${rank + 1}</b> ${name}</span>`);
  return markup`<p class="legend">${entries}</p>`;
}

/** `indices` are ranked. */
function plane(indices: readonly MorrisIndex[], labels: Labels): Plot.PlotOptions {
  const reach = HEADROOM * Math.max(...indices.flatMap(({ mu_star, sigma }) => [mu_star, sigma]));
  const title = ({ parameter }: MorrisIndex): string => labels.describedInput(parameter);
  return {
    height: 360,
    x: { ...axis("μ*", [0, reach]), domain: [0, reach] },
    y: { ...axis("σ", [0, reach]), domain: [0, reach] },
    marks: [
      Plot.line(
        [
          [0, 0],
          [reach, reach],
        ],
        { stroke: COLOUR.grey, strokeDasharray: "4 3" },
      ),
      Plot.frame({ stroke: COLOUR.grey }),
      Plot.dot(indices, { ...PLACE, title, fill: COLOUR.main, r: 3.5 }),
      // The first is drawn last, on top.
      indices.slice(0, MOST_NUMBERED).map(numberedDot).reverse(),
    ],
  };
}

export function morrisPlaneSection(result: StudyResult): Markup | undefined {
  const { sensitivity, outputs, times, lastTime } = result;
  if (sensitivity?.method !== "morris") return undefined;
  const labels = new Labels(result);
  const figures = gallery(outputs, (output) => {
    const all = indicesAt(sensitivity, output, times[lastTime]) as MorrisIndex[];
    // A group has no σ.
    const indices = all.filter(({ sigma }) => Number.isFinite(sigma));
    if (!indices.some(({ mu_star }) => mu_star > 0)) return undefined;
    return figure(labels.caption(output), plane(indices, labels), keyOf(indices, labels));
  });
  const lead =
    "σ is the scatter of an input's effects. Near the bottom, the input acts along a straight line. " +
    "Near the dashed line or above it, its effect bends or depends on the other inputs.";
  return figures && section("μ* against σ", lead, figures);
}
