// `blendode bench`: the GPU against the CPU, on the user's own model and machine.
import type { Command } from "commander";
import { checkOptions } from "../api/options/check.js";
import type { GpuHandle } from "../backends/gpu/runtime/device.js";
import { DeviceFault, inBrief } from "../backends/gpu/runtime/faults.js";
import { compareBackEnds, type Comparison } from "../bench/compare.js";
import { profileGpu, type Profile } from "../bench/profile.js";
import {
  describeBound,
  describeProfiledRun,
  PART_HEADER,
  partRows,
  profileNotes,
} from "../bench/profile-wording.js";
import { describeAdapter, describeWinner, POINT_HEADER, pointCells } from "../bench/wording.js";
import { cycled, spread, variedInputs, type Workload } from "../bench/workload.js";
import { openOutput } from "../io/output.js";
import { STANDARD_STREAM } from "../io/text.js";
import { checkPositive } from "../model/check.js";
import { InputError } from "../model/errors.js";
import { findGpu } from "../node/gpu.js";
import { solve } from "../node/index.js";
import { addFactors } from "../uq/plan.js";
import { plural } from "../uq/wording.js";
import { ExitStatus } from "./exit-status.js";
import { type MembersFlags, readMembersFlag, addMembersFlags, decimalFlag } from "./file-flags.js";
import { errorInFlagTerms } from "./flag-names.js";
import { number } from "./flag-values.js";
import { MODEL_ARGUMENT, openModel } from "./open-model.js";
import {
  type SolverFlags,
  addSolverFlags,
  setNames,
  solveOptions,
  spanColumns,
} from "./solver-flags.js";
import { labelled, formatExact, formatSeconds, printMessage } from "./terminal.js";

interface BenchFlags extends SolverFlags, MembersFlags {
  readonly seconds?: number;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

/** What the command prints. */
export interface Figures extends Comparison {
  readonly profile: Profile | undefined;
}

const DEFAULT_SECONDS = 30;
/**
 * Enough that members take different steps, and little enough that the model stays the one that the
 * user meant.
 */
const WIDEST_FACTOR = 1.1;
const WIDEST_PERCENT = Math.round(100 * (WIDEST_FACTOR - 1));

const HELP = `
Ensembles of 1, 4, 16, ... members run on each back end for as long as the time
lasts. Without --members, each parameter varies by up to ${WIDEST_PERCENT}%.
The GPU's largest ensemble then runs once more, to time each kernel, the
controller and the readbacks. With --backend cpu, the GPU is left out.

Examples:
  blendode bench robertson --span 0,1e5
  blendode bench model.json --members members.csv --rtol 1e-5 --seconds 120`;

async function workloadOf(source: string, flags: BenchFlags): Promise<Workload> {
  if (spanColumns(flags).length > 0)
    throw new InputError("--span", "a benchmark needs two numbers, the same for all members.");
  const { model: plain } = await openModel(source);
  const file = await readMembersFlag(flags, plain);
  const model = addFactors(plain, [...(file?.inputs.keys() ?? []), ...setNames(flags)]);
  const options = solveOptions(flags, model, file?.inputs.keys());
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
    throw errorInFlagTerms(error, options);
  }
}

function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) => row.map((cell, column) => cell.padStart(widths[column] + 2)).join(""));
}

function describeBackEnd(name: string, figures: Comparison["gpu"]): string[] {
  if (!figures) return [];
  const compiling = `${formatSeconds(figures.compileSeconds)} compiling, which the rates leave out`;
  const table = aligned([POINT_HEADER, ...figures.bySize.map(pointCells)]);
  return [labelled(name, compiling), ...table, ""];
}

function describeProfile(profile: Profile | undefined): string[] {
  if (!profile) return [];
  const table = aligned([PART_HEADER, ...partRows(profile)]);
  const notes = profileNotes(profile).map((note) => `  ${note}`);
  return [labelled("Profile", describeProfiledRun(profile)), ...table, ...notes, ""];
}

function describeFigures(figures: Figures, { options }: Workload): string {
  const { adapter, judged, cpu, gpu, profile } = figures;
  const digits =
    `at rtol ${formatExact(options.rtol)}, of up to ${plural(judged, "member")}, ` +
    "against a much tighter run on the CPU";
  const lines = [
    ...describeBackEnd("CPU", cpu),
    ...describeBackEnd("GPU", gpu),
    ...describeProfile(profile),
    labelled("Digits", digits),
  ];
  if (adapter) {
    lines.push(labelled("Adapter", describeAdapter(adapter)));
    lines.push(labelled("GPU wins", describeWinner(figures)));
  }
  if (profile) lines.push(labelled("Bound by", describeBound(profile)));
  return lines.join("\n");
}

/** Undefined if only the CPU is to be measured. */
async function gpuToMeasure({ backend, precision }: BenchFlags): Promise<GpuHandle | undefined> {
  if (backend === "cpu" || precision === "f64") return undefined;
  const found = await findGpu(true);
  if ("handle" in found) return found.handle;
  if (backend === "gpu")
    throw new InputError("--backend", `there is no GPU to run on. ${found.advice}`);
  printMessage(`warning: only the CPU is measured. ${found.advice}`);
  return undefined;
}

/** Undefined if the device fails, which should not cost the user the rates. */
async function tryToProfile(
  workload: Workload,
  gpu: GpuHandle,
  members: number,
): Promise<Profile | undefined> {
  try {
    return await profileGpu(workload, gpu, members);
  } catch (error) {
    if (!(error instanceof DeviceFault)) throw error;
    printMessage(`warning: there is no profile, as the GPU's device failed (${inBrief(error)}).`);
    return undefined;
  }
}

async function measure(workload: Workload, seconds: number, flags: BenchFlags): Promise<Figures> {
  const gpu = await gpuToMeasure(flags);
  const onPhase = flags.quiet ? undefined : (phase: string) => printMessage(`${phase}...`);
  const comparison = await compareBackEnds(workload, { gpu, seconds, onPhase });
  const largest = comparison.gpu?.bySize.at(-1);
  if (!gpu || !largest) return { ...comparison, profile: undefined };
  onPhase?.("profiling the GPU");
  return { ...comparison, profile: await tryToProfile(workload, gpu, largest.members) };
}

async function bench(source: string, flags: BenchFlags): Promise<void> {
  const seconds = checkPositive(flags.seconds ?? DEFAULT_SECONDS, "--seconds");
  const workload = await workloadOf(source, flags);
  const figures = await measure(workload, seconds, flags);

  const text = flags.json ? JSON.stringify(figures, null, 2) : describeFigures(figures, workload);
  const output = await openOutput(STANDARD_STREAM, []);
  await output.write([`${text}\n`]);

  const someFailed = [figures.cpu, figures.gpu].some((backEnd) =>
    backEnd?.bySize.some(({ failed }) => failed > 0),
  );
  if (someFailed)
    printMessage(
      "warning: some members failed, so the rates are not those of finished work. " +
        "blendode run says why.",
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
      `time for the rates, besides compiling and the profile (default: ${DEFAULT_SECONDS})`,
      number,
    );
  addMembersFlags(command, "CSV of members, repeated to fill each ensemble");
  command
    .addOption(decimalFlag("a members file"))
    .option("--json", "print the figures as JSON")
    .option("-q, --quiet", "print no progress");
  addSolverFlags(command);
  command.addHelpText("after", HELP).action(bench);
}
