// Sensitivity indices as bars with their intervals.
import * as Plot from "@observablehq/plot";
import type { Sensitivity, StudyResult } from "../uq/types.js";
import { COLOUR, LETTER_WIDTH, axis, figure, gallery, legend } from "./figure.js";
import { type Markup, section } from "./html.js";
import { atTime, formatNumber } from "./numbers.js";

const MOST_BARS = 20;
const ROW_HEIGHT = 15;
const MOST_LETTERS = 28;

interface Bar {
  readonly value: number;
  readonly conf: number;
}

const METHODS = {
  sobol: {
    axis: "share of the variance",
    series: { "Total (ST)": COLOUR.main, "First order (S1)": COLOUR.light },
    lead: "Sobol's indices. The first-order index is the share of an output's variance that an input causes alone; the total index adds its interactions with the others.",
  },
  morris: {
    axis: "mean absolute effect",
    series: { "μ*": COLOUR.main },
    lead: "Morris's screening. μ* is the mean size of the output's change per unit of an input's probability: for a linear effect of a uniform input, the change over its whole range.",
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

function ranking(output: string, t: number, { method, indices }: Sensitivity): Markup | undefined {
  const own = [...indices].filter((index) => index.output === output && Object.is(index.t, t));
  const all = [...new Map(own.map((index) => [index.parameter, barsOf(index)]))]
    .map(([name, bars]) => ({ name, bars }))
    .sort((a, b) => b.bars[0].value - a.bars[0].value);
  if (!all.some(({ bars }) => bars[0].value > 0)) return undefined;
  const shown = all.slice(0, MOST_BARS);
  const colours = Object.values(METHODS[method].series);
  const thickness = 0.76 / colours.length;
  const data = shown.flatMap(({ name, bars }, row) =>
    bars.map(({ value, conf }, i) => {
      const y = row + (i - (bars.length - 1) / 2) * thickness;
      return {
        value,
        y,
        from: value - conf,
        to: value + conf,
        colour: colours[i],
        tip: `${name}: ${formatNumber(value, 3)} ± ${formatNumber(conf, 2)}`,
      };
    }),
  );
  const names = shown.map(({ name }) =>
    name.length > MOST_LETTERS ? `${name.slice(0, MOST_LETTERS - 1)}…` : name,
  );
  return figure(
    all.length > shown.length
      ? `${output}: the first ${shown.length} of ${all.length} inputs`
      : output,
    {
      height: 58 + shown.length * (ROW_HEIGHT * colours.length + 6),
      marginLeft: 20 + LETTER_WIDTH * Math.max(...names.map(({ length }) => length)),
      x: { ...axis(METHODS[method].axis, [0, ...data.map(({ value }) => value)]), grid: true },
      y: {
        label: null,
        domain: [shown.length - 0.5, -0.5],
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
    },
  );
}

export function sensitivitySection({
  sensitivity,
  outputs,
  times,
  lastTime,
}: StudyResult): Markup | undefined {
  if (!sensitivity) return undefined;
  const { lead, series } = METHODS[sensitivity.method];
  const figures = gallery(outputs, (output) => ranking(output, times[lastTime], sensitivity));
  return (
    figures &&
    section(
      `Sensitivity ${atTime(times[lastTime])}`,
      `${lead} The lines are 95% bootstrap intervals.`,
      legend(series),
      figures,
    )
  );
}
