// `blendode bench`: the GPU against the CPU, on the user's own model and machine.
import { type Command, Option } from "commander";
import { compareBackEnds, type Comparison } from "../bench/compare.js";
import { describeAdapter, describeWinner, POINT_HEADER, pointCells } from "../bench/wording.js";
import { cycled, spread, variedInputs, type Workload } from "../bench/workload.js";
import { checkOptions } from "../api/options/check.js";
import type { DecimalMark } from "../io/decimal-mark.js";
import { readMembers } from "../io/members-file.js";
import { openOutput } from "../io/output.js";
import { STANDARD_STREAM } from "../io/text.js";
import { checkPositive } from "../model/check.js";
import { InputError } from "../model/errors.js";
import { findGpu } from "../node/gpu.js";
import { solve } from "../node/index.js";
import { ExitStatus } from "./exit-status.js";
import { blameFlag } from "./flag-names.js";
import { inputPath, list, number, repeatable } from "./flag-values.js";
import { MODEL_ARGUMENT, addFactors, offeredNames, openModel } from "./open-model.js";
import {
  type SolverFlags,
  addSolverFlags,
  setNames,
  solveOptions,
  spanColumns,
} from "./solver-flags.js";
import { entry } from "./summary.js";
import { formatNumber, formatSeconds, plural, tell } from "./terminal.js";

interface BenchFlags extends SolverFlags {
  readonly members?: string;
  readonly ignoreColumns?: readonly string[];
  readonly decimal?: DecimalMark;
  readonly seconds?: number;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

const DEFAULT_SECONDS = 30;
/** Enough that members take different steps, and little enough that the model stays the one that the user meant. */
const WIDEST_FACTOR = 1.1;

const HELP = `
Ensembles of 1, 4, 16, ... members run on each back end for as long as the time
lasts. Without --members, each parameter varies by up to ${Math.round(100 * (WIDEST_FACTOR - 1))}%.
With --backend cpu, the GPU is left out.

Examples:
  blendode bench robertson --span 0,1e5
  blendode bench model.json --members members.csv --rtol 1e-5 --seconds 120`;

async function workloadOf(source: string, flags: BenchFlags): Promise<Workload> {
  if (spanColumns(flags).length > 0)
    throw new InputError("--span", "a benchmark needs two numbers, the same for all members.");
  const { model: plain } = await openModel(source);
  const file =
    flags.members === undefined
      ? undefined
      : await readMembers(flags.members, offeredNames(plain), {
          ignored: flags.ignoreColumns,
          decimal: flags.decimal,
        });
  const model = addFactors(plain, [...(file?.inputs.keys() ?? []), ...setNames(flags)]);
  const options = solveOptions(flags, model, new Map());
  const members = file
    ? cycled(Object.fromEntries(file.inputs))
    : spread(variedInputs(model, Object.keys(options.set ?? {})), WIDEST_FACTOR);
  if (Object.keys(members(1)).length === 0)
    throw new InputError(
      file ? "--members" : "--set",
      "leaves no parameter or state to differ between members.",
    );
  try {
    const { job } = checkOptions(model, { ...options, members: members(1) }, "whole");
    return { solve, model, options: { ...options, rtol: job.rtol }, members };
  } catch (error) {
    throw blameFlag(error, options);
  }
}

function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) => row.map((cell, column) => cell.padStart(widths[column] + 2)).join(""));
}

function report(comparison: Comparison, { options }: Workload): string[] {
  const { adapter, judged, cpu, gpu } = comparison;
  const tables = Object.entries({ CPU: cpu, GPU: gpu }).flatMap(([name, figures]) => {
    if (!figures) return [];
    const { compileSeconds, bySize } = figures;
    const rows = aligned([POINT_HEADER, ...bySize.map(pointCells)]);
    return [
      entry(name, `${formatSeconds(compileSeconds)} compiling, which the rates leave out`),
      ...rows,
      "",
    ];
  });
  return [
    ...tables,
    entry(
      "Digits",
      `at rtol ${formatNumber(options.rtol)}, of up to ${plural(judged, "member")}, against a much tighter run on the CPU`,
    ),
    ...(adapter
      ? [entry("Adapter", describeAdapter(adapter)), entry("GPU wins", describeWinner(comparison))]
      : []),
  ];
}

async function bench(source: string, flags: BenchFlags): Promise<void> {
  const seconds = checkPositive(flags.seconds ?? DEFAULT_SECONDS, "--seconds");
  const workload = await workloadOf(source, flags);
  const found =
    flags.backend === "cpu" || flags.precision === "f64" ? undefined : await findGpu(true);
  if (found && "advice" in found) {
    if (flags.backend === "gpu")
      throw new InputError("--backend", `there is no GPU to run on. ${found.advice}`);
    tell(`warning: only the CPU is measured. ${found.advice}`);
  }
  const gpu = found && "handle" in found ? found.handle : undefined;
  const comparison = await compareBackEnds(workload, {
    gpu,
    seconds,
    onPhase: flags.quiet ? undefined : (phase) => tell(`${phase}...`),
  });

  const output = await openOutput(STANDARD_STREAM, []);
  await output.write([
    `${flags.json ? JSON.stringify(comparison, null, 2) : report(comparison, workload).join("\n")}\n`,
  ]);
  const someFailed = [comparison.cpu, comparison.gpu].some((figures) =>
    figures?.bySize.some(({ failed }) => failed > 0),
  );
  if (someFailed)
    tell(
      "warning: some members failed, so the rates are not those of finished work. blendode run says why.",
    );
  process.exitCode = someFailed ? ExitStatus.memberFailed : ExitStatus.ok;
}

export function addBenchCommand(program: Command): void {
  const command = program
    .command("bench")
    .summary("measure the GPU against the CPU on a model")
    .description(
      "Measure the throughput and digits of both back ends on a model, by ensemble size.",
    )
    .argument("<model>", MODEL_ARGUMENT)
    .optionsGroup("Benchmark:")
    .option(
      "--seconds <s>",
      `time for the measurements, besides compiling (default: ${DEFAULT_SECONDS})`,
      number,
    )
    .option("--members <file>", "CSV of members, repeated to fill each ensemble", inputPath)
    .option(
      "--ignore-columns <names>",
      "columns of the members file to pass over",
      repeatable(list),
    )
    .addOption(
      new Option(
        "--decimal <mark>",
        "decimal mark, for a members file that leaves it in doubt",
      ).choices(["point", "comma"]),
    )
    .option("--json", "print the figures as JSON")
    .option("-q, --quiet", "print no progress");
  addSolverFlags(command).addHelpText("after", HELP).action(bench);
}
