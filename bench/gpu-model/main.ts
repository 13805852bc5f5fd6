// `npm run gpu-model`: how the kernels of a model would do on a Radeon. See docs/gpu-model.md.
import { Command, InvalidArgumentError, Option } from "commander";
import type { GpuPrecision } from "../../src/backends/gpu/code/prelude.js";
import {
  spread,
  variedInputs,
  withOptions,
  withRtol,
  type Workload,
} from "../../src/bench/workload.js";
import { list, number } from "../../src/cli/flag-values.js";
import { MODEL_ARGUMENT, openModel } from "../../src/cli/open-model.js";
import { solve } from "../../src/node/index.js";
import { beam, emep, pollution, robertson, RTOL } from "../harness/problems.js";
import { estimate, RECORDED_MEMBERS } from "./estimate.js";
import { compileKernels } from "./kernels.js";
import { compiledReport, estimateReport, wholeRunReport } from "./report.js";
import { wholeRuns } from "./whole-run.js";

/** The inputs of a model that the benchmark does not have are up to this factor from their own. */
const WIDEST = 2;

interface Flags {
  readonly rtol?: number;
  readonly precision: GpuPrecision;
  readonly span?: number[];
  readonly stepsPerRound: number;
  readonly members: number[];
  readonly recorded: number;
  readonly widest: number;
  readonly static?: boolean;
  readonly whole?: boolean;
}

const numbers = (text: string): number[] => list(text).map(number);

function count(text: string): number {
  if (!Number.isInteger(number(text)) || number(text) < 1)
    throw new InvalidArgumentError("Give positive whole numbers.");
  return number(text);
}

const counts = (text: string): number[] => list(text).map(count);

function factor(text: string): number {
  if (!(number(text) >= 1)) throw new InvalidArgumentError("It must be at least 1.");
  return number(text);
}

async function workloadFor(source: string, widest: number): Promise<Workload> {
  const known = [robertson, pollution, emep, beam].find(({ name }) => name === source);
  if (known) return known;
  const { model } = await openModel(source);
  return { solve, model, options: { rtol: RTOL }, members: spread(variedInputs(model), widest) };
}

async function run(source: string, flags: Flags): Promise<void> {
  let workload = await workloadFor(source, flags.widest);
  if (flags.rtol !== undefined) workload = withRtol(workload, flags.rtol);
  if (flags.span) workload = withOptions(workload, { span: flags.span });
  workload = withOptions(workload, { stepsPerRound: flags.stepsPerRound });
  const subject = { ...workload, precision: flags.precision };
  const compiled = await compileKernels(subject);
  console.log(compiledReport(compiled));
  if (flags.static) return;
  const modelled = await estimate(subject, compiled, flags.members, flags.recorded);
  console.log(`\n${estimateReport(modelled)}`);
  if (!flags.whole) return;
  const runs = await wholeRuns(subject, modelled);
  console.log(`\n${wholeRunReport(runs)}`);
}

const command = new Command("npm run gpu-model --")
  .argument("<model>", MODEL_ARGUMENT)
  .option(
    "--rtol <x>",
    `the relative tolerance; atol keeps its ratio to it (default: ${RTOL})`,
    number,
  )
  .addOption(
    new Option("--precision <name>", "the arithmetic").choices(["f32", "df64"]).default("f32"),
  )
  .option("--span <start,end>", "the times to solve between", numbers)
  .option("--steps-per-round <n>", "the most steps between two readbacks", count, 1)
  .option("--members <n,...>", "the sizes of ensemble to model", counts, [1000, 100_000])
  .option("--recorded <n>", "the members to solve and record", count, RECORDED_MEMBERS)
  .option("--widest <x>", "the factor by which your own model's inputs vary", factor, WIDEST)
  .option("--static", "only compile the kernels")
  .option("--whole", "add the readbacks, and the time of this machine's controller")
  .action(run);

await command.parseAsync().catch((error: Error) => command.error(error.message));
