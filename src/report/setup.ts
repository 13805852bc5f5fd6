// What was studied, in enough detail to do it again.
import type { Output } from "../api/types.js";
import type { StudyResult } from "../uq/types.js";
import { plural } from "../uq/wording.js";
import { type Markup, facts, markup, section } from "./html.js";
import { extent, formatNumber } from "./numbers.js";

const NAMES_SHOWN = 8;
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
  "precision",
  "linearSolver",
] as const;

function names(all: readonly string[]): string {
  return (
    all.slice(0, NAMES_SHOWN).join(", ") +
    (all.length > NAMES_SHOWN ? ` and ${all.length - NAMES_SHOWN} more` : "")
  );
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

export function setupSection(result: StudyResult): Markup {
  const { study, times } = result;
  const pairs = (entries: readonly (readonly [string, unknown])[]): string =>
    entries
      .map(
        ([name, value]) =>
          `${name} = ${typeof value === "number" ? formatNumber(value, 15) : typeof value === "string" ? value : "by state"}`,
      )
      .join(", ");
  const range = (ends: readonly unknown[]): string =>
    ends
      .map((end) => (typeof end === "number" ? formatNumber(end, 15) : "each member's own"))
      .join(" to ");
  const panel = facts([
    ["Inputs", inputLines(result)],
    [
      "Groups",
      study.groups && byValue(study.groups).map(([group, all]) => markup`<p>${group}: ${all}</p>`),
    ],
    [
      "Sampling",
      study.sampler &&
        `${plural(study.samples ?? 0, "sample")}, ${SAMPLERS[study.sampler]}, seed ${study.seed}`,
    ],
    ["Fixed", study.set && pairs(Object.entries(study.set))],
    ["Outputs", outputLines(result)],
    ["Span", study.span && range(study.span)],
    ["Saved", times.length > 1 && `${plural(times.length, "time")}, from ${range(extent(times))}`],
    [
      "Solver",
      pairs(
        SETTINGS.flatMap((key) => (study[key] === undefined ? [] : [[key, study[key]] as const])),
      ),
    ],
  ]);
  return section("The study", undefined, panel);
}
