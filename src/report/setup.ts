// What was studied, in enough detail to do it again.
import type { Output } from "../api/types.js";
import { listFirst } from "../model/errors.js";
import type { StudyResult, Study } from "../uq/types.js";
import { plural } from "../uq/wording.js";
import { type Markup, facts, markup, section } from "./html.js";
import { Labels, type Meaning } from "./labels.js";
import { extent, formatNumber, MOST_DIGITS } from "./numbers.js";

const NAMES_SHOWN = 8;
const MEANINGS_SHOWN = 12;
const SAMPLERS = {
  sobol: "scrambled Sobol sequence",
  lhs: "Latin hypercube",
  random: "independent random numbers",
};
const SETTINGS = [
  "rtol",
  "atol",
  "order",
  "choice",
  "fixedStep",
  "firstStep",
  "maxStep",
  "maxSteps",
  "stepsPerRound",
  "precision",
  "linearSolver",
] as const;

function names(all: readonly string[]): string {
  return listFirst(all, NAMES_SHOWN);
}

/** Each value of a table, with the names that have it. */
function byValue(table: Readonly<Record<string, string>>): [value: string, names: string][] {
  const entries = Object.entries(table);
  return [...new Set(Object.values(table))].map((value) => [
    value,
    names(entries.flatMap(([name, own]) => (own === value ? [name] : []))),
  ]);
}

function formula(output: Output): string {
  return typeof output === "string"
    ? output
    : Object.entries(output)
        .map(([statistic, text]) => `${statistic} over time of ${text}`)
        .join("");
}

function inputLines({ study, inputs }: StudyResult): Markup[] | string {
  if (!study.vary)
    return inputs.length > 0
      ? `${names(inputs.map(({ name }) => name))}, listed member by member`
      : "None varies.";
  return byValue(study.vary).map(([law, all]) => markup`<p>${all}: <code>${law}</code></p>`);
}

/** The states by name, and then each other output with its formula. */
function outputLines({ study, outputs }: StudyResult): Markup {
  const defined = Object.entries(study.outputs ?? {}).filter(([name, output]) => name !== output);
  const states = outputs.filter((name) => !defined.some(([other]) => other === name));
  const formulas = defined.map(
    ([name, output]) => markup`<p>${name}: <code>${formula(output)}</code></p>`,
  );
  return markup`<p>${names(states)}</p>${formulas}`;
}

function formatSetting(value: unknown): string {
  if (typeof value === "number") return formatNumber(value, MOST_DIGITS);
  return typeof value === "string" ? value : "by state";
}

function describeSettings(entries: readonly (readonly [string, unknown])[]): string {
  return entries.map(([name, value]) => `${name} = ${formatSetting(value)}`).join(", ");
}

function describeRange(ends: readonly unknown[]): string {
  return ends
    .map((end) => (typeof end === "number" ? formatNumber(end, MOST_DIGITS) : "each member's own"))
    .join(" to ");
}

function describeSampling({ sampler, samples = 0, seed }: Study): string | undefined {
  return sampler && `${plural(samples, "sample")}, ${SAMPLERS[sampler]}, seed ${seed}`;
}

function describeTimes(times: readonly number[]): string | undefined {
  if (times.length < 2) return undefined;
  return `${plural(times.length, "time")}, from ${describeRange(extent(times))}`;
}

function groupLines({ groups }: Study): Markup[] | undefined {
  return groups && byValue(groups).map(([group, inputs]) => markup`<p>${group}: ${inputs}</p>`);
}

function describeMeaning({ description, unit }: Meaning): string {
  return [description, unit && `in ${unit}`].filter((part) => part).join(", ");
}

/** What the model says of the inputs and outputs. */
function meaningLines(result: StudyResult): Markup[] | undefined {
  const labels = new Labels(result);
  const meanings = new Map([
    ...result.inputs.map(({ name }) => [name, labels.ofName(name)] as const),
    ...result.outputs.map((name) => [name, labels.ofOutput(name)] as const),
  ]);
  const texts = [...meanings].map(([name, meaning]) => [name, describeMeaning(meaning)]);
  const given = Object.fromEntries(texts.filter(([, text]) => text !== ""));
  const lines = byValue(given).map(([text, all]) => markup`<p>${all}: ${text}</p>`);
  if (lines.length === 0) return undefined;
  if (lines.length <= MEANINGS_SHOWN) return lines;
  const rest = lines.splice(MEANINGS_SHOWN);
  return [...lines, markup`<details><summary>${rest.length} more</summary>${rest}</details>`];
}

export function setupSection(result: StudyResult): Markup {
  const { study, times } = result;
  const givenSettings = SETTINGS.filter((key) => study[key] !== undefined);
  const panel = facts([
    ["Inputs", inputLines(result)],
    ["Correlations", study.correlate && describeSettings(Object.entries(study.correlate))],
    ["Groups", groupLines(study)],
    ["Sampling", describeSampling(study)],
    ["Fixed", study.set && describeSettings(Object.entries(study.set))],
    ["Outputs", outputLines(result)],
    ["Names", meaningLines(result)],
    ["Span", study.span && describeRange(study.span)],
    ["Saved", describeTimes(times)],
    ["Solver", describeSettings(givenSettings.map((key) => [key, study[key]]))],
  ]);
  return section("The study", undefined, panel);
}
