// `blendode inspect`: what a model holds, and what a member of it costs.
import { type Command, Option } from "commander";
import { cpuLayout } from "../backends/cpu/compile.js";
import { gpuFootprint } from "../backends/gpu/code/footprint.js";
import { openOutput } from "../io/output.js";
import { type Table, tableCsv } from "../io/study-tables.js";
import { STANDARD_STREAM } from "../io/text.js";
import { evaluatorOf } from "../model/expressions/program.js";
import { factorNames, withoutInternal } from "../model/factors.js";
import type { Model, ModelSpec } from "../model/spec.js";
import { type System, systemOf } from "../model/system/system.js";
import { descriptionsOf } from "../uq/descriptions.js";
import { addFactors } from "../uq/plan.js";
import { formatCount, plural } from "../uq/wording.js";
import { list, repeatable } from "./flag-values.js";
import { MODEL_ARGUMENT, openModel } from "./open-model.js";
import { reactionLines } from "./reaction-list.js";
import { labelled, formatExact, unlabelled } from "./terminal.js";

const LINE_WIDTH = 100;
const DIGITS_SHOWN = 6;
const FACTORS_SHOWN = 4;

const COLUMN_GAP = 3;

const KIBIBYTE = 2 ** 10;
const MEBIBYTE = 2 ** 20;

function formatBytes(bytes: number): string {
  return bytes < MEBIBYTE
    ? `${(bytes / KIBIBYTE).toFixed(1)} KiB`
    : `${(bytes / MEBIBYTE).toFixed(1)} MiB`;
}

/** A heading, and below it names with their values in as many columns as fit. */
function listing(heading: string, names: readonly string[], values: ArrayLike<number>): string[] {
  if (names.length === 0) return [];
  const cells = names.map(
    (name, i) => `${name} = ${formatExact(Number(values[i].toPrecision(DIGITS_SHOWN)))}`,
  );
  const width = cells.reduce((most, cell) => Math.max(most, cell.length + COLUMN_GAP), 0);
  const columns = Math.max(1, Math.floor(LINE_WIDTH / width));
  const lines = ["", heading];
  for (let first = 0; first < cells.length; first += columns) {
    const row = cells.slice(first, first + columns).map((cell) => cell.padEnd(width));
    lines.push(`  ${row.join("").trimEnd()}`);
  }
  return lines;
}

function describeSize({ states, parameters, spec }: Model): string {
  const counts = {
    state: states.length,
    parameter: parameters.length,
    definition: Object.keys(spec.definitions ?? {}).length,
    reaction: spec.reactions?.length ?? 0,
  };
  return Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => plural(count, noun))
    .join(", ");
}

function sparsityLines(
  { size, jacobian, elimination }: System,
  fixed: readonly string[],
): string[] {
  const entries = (count: number): string => {
    const percent = ((100 * count) / size ** 2).toFixed(1);
    return `${formatCount(count)} of ${formatCount(size ** 2)} entries (${percent}%)`;
  };
  const held = fixed.length > 0 ? `, with ${fixed.join(", ")} held fixed` : "";
  const work = plural(elimination.left.length, "multiply-add");
  return [
    labelled("Jacobian", entries(jacobian.length) + held),
    labelled("LU", `${entries(elimination.column.length)}, ${work} to factorise`),
  ];
}

function memoryLines(system: System): string[] {
  const { held, total } = gpuFootprint(system, "f32");
  const gpu = `${formatBytes(total)} per member, of which ${formatBytes(held)} stay between steps`;
  const cpu = `${formatBytes(cpuLayout(system).end)} per member being solved, one for each thread`;
  return [labelled("Memory", `GPU, f32: ${gpu}`), unlabelled(`CPU, f64: ${cpu}`)];
}

function factorLines(factors: readonly string[]): string[] {
  if (factors.length === 0) return [];
  const shown =
    factors.length > FACTORS_SHOWN
      ? [...factors.slice(0, FACTORS_SHOWN - 1), "...", factors[factors.length - 1]]
      : factors;
  const count = plural(factors.length, "multiplier");
  return [labelled("Factors", `${count} can be varied: ${shown.join(", ")}`)];
}

function eventLines({ events = [] }: ModelSpec): string[] {
  const names = events.map(({ name }, i) => name ?? `events[${i}]`);
  return names.length > 0 ? [labelled("Events", names.join(", "))] : [];
}

function tableLines({ tables = {} }: ModelSpec): string[] {
  return Object.entries(tables).map(([name, { x }]) =>
    labelled("Table", `${name}, of ${x.length} points from ${x[0]} to ${x[x.length - 1]}`),
  );
}

export function describeModel(model: Model): string[] {
  const { name, states, parameters, spec } = model;
  const system = systemOf(model);
  const defaults = Object.values(spec.parameters ?? {});
  const initial = new Float64Array(states.length);
  evaluatorOf(system.initial)(0, [], defaults, initial);
  return [
    labelled("Model", name.replace(/\p{Cc}/gu, " ")),
    labelled("Size", describeSize(model)),
    labelled("Span", spec.span ? spec.span.join(" to ") : "none; a run needs --span"),
    ...eventLines(spec),
    ...tableLines(spec),
    ...sparsityLines(system, spec.fixedInJacobian ?? []),
    ...memoryLines(system),
    ...factorLines(withoutInternal(factorNames(spec), spec)),
    ...listing("Parameters, with their defaults:", parameters, defaults),
    ...listing("States, with their initial values:", states, initial),
    ...(spec.reactions?.length
      ? ["", "Reactions, with their rates:", ...reactionLines(model)]
      : []),
  ];
}

function describeSpecies(model: Model, species: readonly string[]): string[] {
  const lines = reactionLines(model, species);
  return [`${plural(lines.length, "reaction")} with ${species.join(" or ")}:`, ...lines];
}

/** A row for all that can be varied, under the name that sensitivity indices give it. */
function inputsTable(model: Model): Table {
  const scaled = addFactors(model, withoutInternal(factorNames(model.spec), model.spec));
  const units = new Map(Object.entries(model.spec.units ?? {}));
  const descriptions = descriptionsOf(scaled);
  return {
    header: ["parameter", "unit", "description"],
    rows: [...scaled.parameters, ...scaled.states].map((name) => [
      name,
      units.get(name) ?? "",
      descriptions.get(name) ?? "",
    ]),
  };
}

interface InspectFlags {
  readonly species?: string[];
  readonly inputs?: boolean;
}

async function inspect(source: string, { species, inputs }: InspectFlags): Promise<void> {
  const { model } = await openModel(source);
  const output = await openOutput(STANDARD_STREAM, []);
  if (inputs) return output.write([tableCsv(inputsTable(model))]);
  const lines = species ? describeSpecies(model, species) : describeModel(model);
  await output.write([`${lines.join("\n")}\n`]);
}

export function addInspectCommand(program: Command): void {
  program
    .command("inspect")
    .summary("print a model's states, parameters, reactions, sparsity and memory")
    .description(
      "Print a model's states, parameters and reactions, the sparsity of its matrices, " +
        "and its memory per member.",
    )
    .argument("<model>", MODEL_ARGUMENT)
    .option("--species <names>", "list only the reactions that have one of these", repeatable(list))
    .addOption(
      new Option(
        "--inputs",
        "print CSV of all that can be varied, with units, descriptions and equations",
      ).conflicts("species"),
    )
    .action(inspect);
}
