// Morris's μ* against σ, which tells straight effects from those that bend or interact.
import * as Plot from "@observablehq/plot";
import type { MorrisIndex, StudyResult } from "../uq/types.js";
import { COLOUR, axis, figure, gallery } from "./figure.js";
import { type Markup, section } from "./html.js";
import { indicesAt } from "./indices.js";
import { Labels } from "./labels.js";

const MOST_NAMED = 8;
const MOST_LETTERS = 20;
/** As shares of the axes: the room that a name takes. */
const NAME_ROOM = { across: 0.25, up: 0.06 };
/** The axes reach this many times as far as the points. */
const HEADROOM = 1.1;

/** The leading inputs, without those whose names would cover another's. */
function toName(indices: readonly MorrisIndex[], reach: number): MorrisIndex[] {
  const named: MorrisIndex[] = [];
  for (const index of indices.slice(0, MOST_NAMED)) {
    const covers = (other: MorrisIndex): boolean =>
      Math.abs(other.mu_star - index.mu_star) < NAME_ROOM.across * reach &&
      Math.abs(other.sigma - index.sigma) < NAME_ROOM.up * reach;
    if (!named.some(covers)) named.push(index);
  }
  return named;
}

function plane(indices: readonly MorrisIndex[], labels: Labels): Plot.PlotOptions {
  const reach = HEADROOM * Math.max(...indices.flatMap(({ mu_star, sigma }) => [mu_star, sigma]));
  const named = toName(indices, reach);
  const place = { x: "mu_star", y: "sigma" };
  const text = ({ parameter }: MorrisIndex): string => parameter.slice(0, MOST_LETTERS);
  const title = ({ parameter }: MorrisIndex): string => labels.describedInput(parameter);
  const isOnRight = ({ mu_star }: MorrisIndex): boolean => mu_star > reach / 2;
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
      Plot.dot(indices, { ...place, title, fill: COLOUR.main, r: 3.5 }),
      Plot.text(named.filter(isOnRight), { ...place, text, textAnchor: "end", dx: -6, dy: -8 }),
      Plot.text(
        named.filter((index) => !isOnRight(index)),
        { ...place, text, textAnchor: "start", dx: 6, dy: -8 },
      ),
      Plot.frame({ stroke: COLOUR.grey }),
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
    return figure(labels.caption(output), plane(indices, labels));
  });
  const lead =
    "σ is the scatter of an input's effects. Near the bottom, the input acts along a straight line. " +
    "Near the dashed line or above it, its effect bends or depends on the other inputs.";
  return figures && section("μ* against σ", lead, figures);
}
