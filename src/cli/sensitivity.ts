// `blendode sensitivity`: which inputs cause the variation of the outputs.
import { type Command, Option } from "commander";
import { STANDARD_STREAM } from "../io/text.js";
import { addFactors } from "../uq/plan.js";
import type { Study } from "../uq/types.js";
import { openDestinations } from "./destinations.js";
import { type ResultFlags, addResultFlags } from "./file-flags.js";
import { type LongRunFlags, addLongRunFlags } from "./long-run-flags.js";
import { MODEL_ARGUMENT, openModel } from "./open-model.js";
import { runRequestedStudy } from "./run-study.js";
import { type SolverFlags, addSolverFlags, setNames, solveOptions } from "./solver-flags.js";
import {
  LAWS_HELP,
  type StudyFlags,
  addStudyFlags,
  studyOptions,
  variedNames,
} from "./study-flags.js";

interface SensitivityFlags extends SolverFlags, StudyFlags, LongRunFlags, ResultFlags {
  readonly method?: Study["sensitivity"];
}

const HELP = `
With d inputs, sobol solves N (d + 2) members and morris N (d + 1). The columns:
  sobol   output,t,parameter,S1,S1_conf,ST,ST_conf
  morris  output,t,parameter,mu,mu_star,sigma,mu_star_conf
Each _conf is half the width of a 95% bootstrap interval. A sample with a failed
member is left out whole, with a warning, and the exit status is then 1.

${LAWS_HELP}

Examples:
  blendode sensitivity robertson --span 0,40 --output A \\
    --vary 'k1=uniform(0.02,0.06)' --vary 'k3=loguniform(5e3,2e4)'
  blendode sensitivity emep --method morris --vary 'k*_factor=lognormal(0,0.2)' \\
    --output 'peak=max(O3)' --out ranking.csv --report ranking.html`;

async function sensitivity(
  source: string,
  flags: SensitivityFlags,
  command: Command,
): Promise<void> {
  const { model, files } = await openModel(source);
  const inputFiles = [...files, flags.varyFile];
  const to = await openDestinations(
    {
      indices: flags.out ?? STANDARD_STREAM,
      summary: flags.summary,
      intervals: flags.intervals,
      report: flags.report,
    },
    inputFiles,
  );
  const { study, notes } = await studyOptions(flags, model);
  const fixed = setNames(flags);
  const options = solveOptions(flags, addFactors(model, fixed), variedNames(study, model, fixed));
  await runRequestedStudy({
    model,
    study: { ...options, ...study, sensitivity: flags.method ?? "sobol" },
    to,
    notes,
    inputFiles,
    flags,
    command,
  });
}

export function addSensitivityCommand(program: Command): void {
  const command = program
    .command("sensitivity")
    .summary("rank uncertain inputs by their effect on the outputs")
    .description(
      "Estimate Sobol's first-order and total indices, or screen many inputs by Morris's method.",
    )
    .argument("<model>", MODEL_ARGUMENT)
    .optionsGroup("Files:");
  addResultFlags(command, "the indices");
  addStudyFlags(command, "base samples N (default: 1024, or 32 for morris)");
  command.addOption(
    new Option(
      "--method <name>",
      "sobol for shares of the variance, or morris for a cheap ranking (default: sobol)",
    ).choices(["sobol", "morris"]),
  );
  addSolverFlags(command);
  addLongRunFlags(command);
  command.addHelpText("after", HELP).action(sensitivity);
}
