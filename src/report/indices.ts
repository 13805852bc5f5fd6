// Sensitivity indices as bars with their intervals.
import * as Plot from "@observablehq/plot";
import type { Sensitivity, StudyResult } from "../uq/types.js";
import { COLOUR, LETTER_WIDTH, axis, figure, gallery, legend } from "./figure.js";
import { type Markup, section } from "./html.js";
import { Labels } from "./labels.js";
import { formatNumber } from "./numbers.js";

const MOST_INPUTS = 20;
const MOST_LETTERS = 28;

/** In pixels. */
const BAR_HEIGHT = 15;
const ROW_GAP = 6;
const HEIGHT_OF_MARGINS = 58;
const NAME_MARGIN = 20;

/** The share of its row that an input's bars fill. */
const ROW_FILL = 0.76;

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
function barsOf(index: Sensitivity["indices"][number]): Bar[] {
  return "ST" in index
    ? [
        { value: index.ST, conf: index.ST_conf },
        { value: index.S1, conf: index.S1_conf },
      ]
    : [{ value: index.mu_star, conf: index.mu_star_conf }];
}

interface RankedInput {
  readonly name: string;
  readonly bars: readonly Bar[];
}

/** The inputs of one output at one time, the most influential first. */
function rankInputs(output: string, t: number, { indices }: Sensitivity): RankedInput[] {
  // A time that was saved twice has its indices twice.
  const byName = new Map<string, RankedInput>();
  for (const index of indices) {
    if (index.output === output && Object.is(index.t, t))
      byName.set(index.parameter, { name: index.parameter, bars: barsOf(index) });
  }
  return [...byName.values()].sort((a, b) => b.bars[0].value - a.bars[0].value);
}

function shortened(name: string): string {
  return name.length > MOST_LETTERS ? `${name.slice(0, MOST_LETTERS - 1)}…` : name;
}

function barChart(inputs: readonly RankedInput[], method: Sensitivity["method"]): Plot.PlotOptions {
  const colours = Object.values(METHODS[method].series);
  const thickness = ROW_FILL / colours.length;
  const data = inputs.flatMap(({ name, bars }, row) =>
    bars.map(({ value, conf }, i) => ({
      value,
      y: row + (i - (bars.length - 1) / 2) * thickness,
      from: value - conf,
      to: value + conf,
      colour: colours[i],
      tip: `${name}: ${formatNumber(value, 3)} ± ${formatNumber(conf, 2)}`,
    })),
  );
  const names = inputs.map(({ name }) => shortened(name));
  return {
    height: HEIGHT_OF_MARGINS + inputs.length * (BAR_HEIGHT * colours.length + ROW_GAP),
    marginLeft: NAME_MARGIN + LETTER_WIDTH * Math.max(...names.map(({ length }) => length)),
    x: { ...axis(METHODS[method].axis, [0, ...data.map(({ value }) => value)]), grid: true },
    y: {
      label: null,
      domain: [inputs.length - 0.5, -0.5],
      ticks: names.map((_, row) => row),
      tickFormat: (row: number) => names[row],
      tickSize: 0,
    },
    color: { type: "identity" },
    marks: [
      Plot.rect(data, {
        x1: 0,
        x2: "value",
        y1: ({ y }) => y - thickness / 2,
        y2: ({ y }) => y + thickness / 2,
        fill: "colour",
        title: "tip",
      }),
      Plot.ruleY(data, { y: "y", x1: "from", x2: "to", stroke: COLOUR.dark, strokeWidth: 1.5 }),
      Plot.ruleX([0]),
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
  const figures = gallery(outputs, (output) =>
    rankingFigure(labels.described(output), rankInputs(output, t, sensitivity), sensitivity.method),
  );
  if (!figures) return undefined;
  const { lead, series } = METHODS[sensitivity.method];
  return section(
    `Sensitivity ${labels.atTime(t)}`,
    `${lead} The lines are 95% bootstrap intervals.`,
    legend(series),
    figures,
  );
}
