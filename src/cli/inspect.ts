// `blendode inspect`: what a model holds, and what a member of it costs.
import type { Command } from "commander";
import { cpuLayout } from "../backends/cpu/compile.js";
import { gpuFootprint } from "../backends/gpu/code/footprint.js";
import { openOutput } from "../io/output.js";
import { STANDARD_STREAM } from "../io/text.js";
import { factorNames } from "../model/factors.js";
import { evaluatorOf } from "../model/expressions/program.js";
import type { Model } from "../model/spec.js";
import { type System, systemOf } from "../model/system/system.js";
import { MODEL_ARGUMENT, openModel } from "./open-model.js";
import { labelled } from "./run-summary.js";
import { formatCount, formatExact, plural } from "./terminal.js";

const LINE_WIDTH = 100;
const DIGITS_SHOWN = 6;
const FACTORS_SHOWN = 4;

function formatBytes(bytes: number): string {
  return bytes < 2 ** 20
    ? `${(bytes / 2 ** 10).toFixed(1)} KiB`
    : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

/** A heading, and below it names with their values in as many columns as fit. */
function listing(heading: string, names: readonly string[], values: ArrayLike<number>): string[] {
  const cells = names.map(
    (name, i) => `${name} = ${formatExact(Number(values[i].toPrecision(DIGITS_SHOWN)))}`,
  );
  const width = cells.reduce((most, cell) => Math.max(most, cell.length + 3), 0);
  const columns = Math.max(1, Math.floor(LINE_WIDTH / width));
  const row = (i: number): string =>
    cells
      .slice(i * columns, (i + 1) * columns)
      .map((cell) => cell.padEnd(width))
      .join("")
      .trimEnd();
  return names.length === 0
    ? []
    : [
        "",
        heading,
        ...Array.from({ length: Math.ceil(cells.length / columns) }, (_, i) => `  ${row(i)}`),
      ];
}

function sparsity({ size, jacobian, elimination }: System, fixed: readonly string[]): string[] {
  const entries = (count: number): string =>
    `${formatCount(count)} of ${formatCount(size * size)} entries (${((100 * count) / size ** 2).toFixed(1)}%)`;
  return [
    labelled(
      "Jacobian",
      entries(jacobian.length) + (fixed.length > 0 ? `, with ${fixed.join(", ")} held fixed` : ""),
    ),
    labelled(
      "LU",
      `${entries(elimination.column.length)}, ${plural(elimination.left.length, "multiply-add")} to factorise`,
    ),
  ];
}

function memory(system: System): string[] {
  const { held, total } = gpuFootprint(system, "f32");
  return [
    labelled(
      "Memory",
      `GPU, f32: ${formatBytes(total)} per member, of which ${formatBytes(held)} stay between steps`,
    ),
    " ".repeat(labelled("", "").length) +
      `CPU, f64: ${formatBytes(cpuLayout(system).end)} per member being solved, one for each thread`,
  ];
}

export function describeModel(model: Model): string[] {
  const { name, states, parameters, spec } = model;
  const system = systemOf(model);
  const defaults = Object.values(spec.parameters ?? {});
  const initial = new Float64Array(states.length);
  evaluatorOf(system.initial)(0, [], defaults, initial);
  const counts = {
    state: states.length,
    parameter: parameters.length,
    definition: Object.keys(spec.definitions ?? {}).length,
    reaction: spec.reactions?.length ?? 0,
  };
  const factors = factorNames(spec);
  const someFactors =
    factors.length > FACTORS_SHOWN
      ? [...factors.slice(0, FACTORS_SHOWN - 1), "...", factors[factors.length - 1]]
      : factors;
  return [
    labelled("Model", name.replace(/\p{Cc}/gu, " ")),
    labelled(
      "Size",
      Object.entries(counts)
        .flatMap(([noun, count]) => (count > 0 ? [plural(count, noun)] : []))
        .join(", "),
    ),
    labelled("Span", spec.span ? spec.span.join(" to ") : "none; a run needs --span"),
    ...sparsity(system, spec.fixedInJacobian ?? []),
    ...memory(system),
    ...(factors.length > 0
      ? [
          labelled(
            "Factors",
            `${plural(factors.length, "multiplier")} can be varied: ${someFactors.join(", ")}`,
          ),
        ]
      : []),
    ...listing("Parameters, with their defaults:", parameters, defaults),
    ...listing("States, with their initial values:", states, initial),
  ];
}

async function inspect(source: string): Promise<void> {
  const { model } = await openModel(source);
  const output = await openOutput(STANDARD_STREAM, []);
  await output.write([`${describeModel(model).join("\n")}\n`]);
}

export function addInspectCommand(program: Command): void {
  program
    .command("inspect")
    .summary("print a model's states, parameters, sparsity and memory")
    .description(
      "Print a model's states and parameters, the sparsity of its matrices, and its memory per member.",
    )
    .argument("<model>", MODEL_ARGUMENT)
    .action(inspect);
}
