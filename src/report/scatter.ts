// Each output against the inputs that matter most to it.
import * as Plot from "@observablehq/plot";
import type { StudyResult } from "../uq/types.js";
import { plural } from "../uq/wording.js";
import { COLOUR, MOST_FIGURES, axis, figure, gallery, crowdsLow } from "./figure.js";
import { type Markup, section } from "./html.js";
import { indicesAt } from "./indices.js";
import { Labels } from "./labels.js";
import { extent } from "./numbers.js";

const MOST_DOTS = 512;
const MOST_INPUTS = 3;
/** Fewer members show no trend. */
const LEAST_DOTS = 16;

function placesInOrder(values: Float64Array): number[] {
  return [...values.keys()].sort((a, b) => values[a] - values[b]);
}

/**
 * How much of the scatter of an output's ranks an input explains, along any curve: the members are
 * sorted by the input and cut into groups, whose mean ranks then differ.
 */
function explainedBy(input: Float64Array, centredRanks: Float64Array): number {
  const places = placesInOrder(input);
  const size = Math.ceil(places.length ** (2 / 3));
  let explained = 0;
  for (let first = 0; first < places.length; first += size) {
    const group = places.slice(first, first + size);
    explained += group.reduce((sum, place) => sum + centredRanks[place], 0) ** 2 / group.length;
  }
  return explained;
}

function varies(values: Float64Array): boolean {
  const [low, high] = extent(values);
  return low < high;
}

/** By the sensitivity indices, if the inputs have their own. The most influential comes first. */
function leadingInputs(
  result: StudyResult,
  output: string,
  inputs: ReadonlyMap<string, Float64Array>,
  values: Float64Array,
): string[] {
  const { sensitivity, study, times, lastTime } = result;
  if (sensitivity && !study.groups)
    return indicesAt(sensitivity, output, times[lastTime]).map(({ parameter }) => parameter);
  const ranks = new Float64Array(values.length);
  for (const [rank, place] of placesInOrder(values).entries())
    ranks[place] = rank - (values.length - 1) / 2;
  return [...inputs]
    .filter(([, column]) => varies(column))
    .map(([name, column]) => ({ name, score: explainedBy(column, ranks) }))
    .sort((a, b) => b.score - a.score)
    .map(({ name }) => name);
}

export function scatterSection(result: StudyResult): Markup | undefined {
  const { firstSamples, times, lastTime } = result;
  if (!firstSamples) return undefined;
  const labels = new Labels(result);
  const outputs = new Map(Object.entries(firstSamples.outputs));
  const perOutput = Math.min(MOST_INPUTS, Math.floor(MOST_FIGURES / outputs.size));

  function figuresOf(output: string): Markup[] {
    const all = outputs.get(output) ?? new Float64Array(0);
    const places = [...all.keys()].filter((place) => Number.isFinite(all[place]));
    const picked = (column: Float64Array): Float64Array =>
      Float64Array.from(places, (place) => column[place]);
    const values = picked(all);
    if (values.length < LEAST_DOTS || !varies(values)) return [];
    const inputs = new Map(
      Object.entries(firstSamples?.inputs ?? {}).map(([name, column]) => [name, picked(column)]),
    );
    return leadingInputs(result, output, inputs, values)
      .slice(0, perOutput)
      .map((name) => {
        const [x, y] = [inputs.get(name) as Float64Array, values].map((column) =>
          column.subarray(0, MOST_DOTS),
        );
        const isLog = result.inputs.some((input) => input.name === name && input.log);
        return figure(`${labels.outputWithUnit(output)} against ${labels.describedInput(name)}`, {
          height: 260,
          x: { ...axis(labels.withUnit(name), x, isLog || crowdsLow(x)), inset: 6 },
          y: { ...axis(null, y, crowdsLow(y)), inset: 6, grid: true },
          marks: [Plot.dot(x, { x, y, r: 2, fill: COLOUR.main, fillOpacity: 0.5 })],
        });
      });
  }

  const figures = gallery(result.outputs, figuresOf);
  const [{ length }] = outputs.values();
  const lead =
    `The inputs that matter most, ${labels.atTime(times[lastTime])}. ` +
    `Each dot is one of the first ${plural(Math.min(length, MOST_DOTS), "member")} that are ok.`;
  return figures && section("Outputs against inputs", lead, figures);
}
