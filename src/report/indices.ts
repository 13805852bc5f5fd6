// Sensitivity indices as bars with their intervals.
import * as Plot from "@observablehq/plot";
import { influenceOf, ranked } from "../uq/ranking.js";
import type { Index, Sensitivity, StudyResult } from "../uq/types.js";
import { COLOUR, axis, figure, gallery, legend } from "./figure.js";
import { type Markup, section } from "./html.js";
import { Labels } from "./labels.js";
import { formatNumber } from "./numbers.js";

const MOST_INPUTS = 20;
const MOST_LETTERS = 56;

/** In pixels. */
const BAR_HEIGHT = 9;
/** An input's name, which may have a whole equation, stands above its bars. */
const NAME_HEIGHT = 22;
const HEIGHT_OF_MARGINS = 58;
const SIDE_MARGIN = 24;

interface Bar {
  readonly value: number;
  readonly conf: number;
}

const METHODS = {
  sobol: {
    axis: "share of the variance",
    series: { "Total (ST)": COLOUR.main, "First order (S1)": COLOUR.light },
    lead:
      "Sobol's indices. The first-order index is the share of an output's variance that " +
      "an input causes alone; the total index adds its interactions with the others.",
  },
  morris: {
    axis: "mean absolute effect",
    series: { "μ*": COLOUR.main },
    lead:
      "Morris's screening. μ* is the mean size of the output's change per unit of an input's " +
      "probability: for a linear effect of a uniform input, the change over its whole range.",
  },
};

/** A bar for each series of the method. The first ranks the inputs. */
function barsOf(index: Index): Bar[] {
  const firstOrder = "S1" in index ? [{ value: index.S1, conf: index.S1_conf }] : [];
  return [influenceOf(index), ...firstOrder];
}

interface RankedInput {
  readonly name: string;
  readonly bars: readonly Bar[];
}

/** Those of one output at one time, the most influential first. */
export function indicesAt({ indices }: Sensitivity, output: string, t: number): Index[] {
  // A time that was saved twice has its indices twice.
  const byName = new Map<string, Index>();
  for (const index of indices) {
    if (index.output === output && Object.is(index.t, t)) byName.set(index.parameter, index);
  }
  return ranked([...byName.values()]);
}

function shortened(name: string): string {
  return name.length > MOST_LETTERS ? `${name.slice(0, MOST_LETTERS - 1)}…` : name;
}

function barChart(inputs: readonly RankedInput[], method: Sensitivity["method"]): Plot.PlotOptions {
  const colours = Object.values(METHODS[method].series);
  const rowHeight = NAME_HEIGHT + BAR_HEIGHT * colours.length;
  const data = inputs.flatMap(({ name, bars }, row) =>
    bars.map(({ value, conf }, i) => ({
      value,
      y: row * rowHeight + NAME_HEIGHT + (i + 1 / 2) * BAR_HEIGHT,
      from: value - conf,
      to: value + conf,
      colour: colours[i],
      tip: `${name}: ${formatNumber(value, 3)} ± ${formatNumber(conf, 2)}`,
    })),
  );
  const names = inputs.map(({ name }, row) => ({
    name: shortened(name),
    y: row * rowHeight + NAME_HEIGHT,
  }));
  return {
    height: HEIGHT_OF_MARGINS + inputs.length * rowHeight,
    x: { ...axis(METHODS[method].axis, [0, ...data.map(({ value }) => value)]), grid: true },
    y: { axis: null, domain: [inputs.length * rowHeight + BAR_HEIGHT / 2, 0] },
    marginLeft: SIDE_MARGIN,
    color: { type: "identity" },
    marks: [
      Plot.rect(data, {
        x1: 0,
        x2: "value",
        y1: ({ y }) => y - BAR_HEIGHT / 2,
        y2: ({ y }) => y + BAR_HEIGHT / 2,
        fill: "colour",
        title: "tip",
      }),
      Plot.ruleY(data, { y: "y", x1: "from", x2: "to", stroke: COLOUR.dark, strokeWidth: 1.5 }),
      Plot.text(names, { text: "name", y: "y", frameAnchor: "left", lineAnchor: "bottom", dy: -4 }),
    ],
  };
}

function rankingFigure(
  title: string,
  all: readonly RankedInput[],
  method: Sensitivity["method"],
): Markup | undefined {
  if (!all.some(({ bars }) => bars[0].value > 0)) return undefined;
  const shown = all.slice(0, MOST_INPUTS);
  const caption =
    all.length > shown.length
      ? `${title}: the first ${shown.length} of ${all.length} inputs`
      : title;
  return figure(caption, barChart(shown, method));
}

export function sensitivitySection(result: StudyResult): Markup | undefined {
  const { sensitivity, outputs, times, lastTime } = result;
  if (!sensitivity) return undefined;
  const t = times[lastTime];
  const labels = new Labels(result);
  const figures = gallery(outputs, (output) => {
    const inputs = indicesAt(sensitivity, output, t).map((index) => ({
      name: labels.describedInput(index.parameter),
      bars: barsOf(index),
    }));
    const title =
      sensitivity.method === "morris" ? labels.caption(output) : labels.described(output);
    return rankingFigure(title, inputs, sensitivity.method);
  });
  if (!figures) return undefined;
  const { lead, series } = METHODS[sensitivity.method];
  return section(
    `Sensitivity ${labels.atTime(t)}`,
    `${lead} The lines are 95% bootstrap intervals.`,
    legend(series),
    figures,
  );
}
