// `blendode run`: solves an ensemble, and writes its members, its summaries or its report.
import type { Command } from "commander";
import { readMembers } from "../io/members-file.js";
import { STANDARD_STREAM } from "../io/text.js";
import { runRequestedStudy } from "./run-study.js";
import { openDestinations } from "./destinations.js";
import { inputPath, list, path, repeatable } from "./flag-values.js";
import { type LongRunFlags, addLongRunFlags } from "./long-run-flags.js";
import { MODEL_ARGUMENT, addFactors, offeredNames, openModel } from "./open-model.js";
import {
  type SolverFlags,
  addSolverFlags,
  setNames,
  solveOptions,
  spanColumns,
} from "./solver-flags.js";
import { LAWS_HELP, type StudyFlags, addStudyFlags, studyOptions } from "./study-flags.js";

interface RunFlags extends SolverFlags, StudyFlags, LongRunFlags {
  readonly members?: string;
  readonly ignoreColumns?: readonly string[];
  readonly out?: string;
  readonly summary?: string;
  readonly report?: string;
  readonly quiet?: boolean;
}

const HELP = `
The members file has a header of parameter or state names, and a row for each
member. The result has a row for each member and saved time:
  member,status,precision,t, the varied inputs, then the outputs.
With --summary or --report and no --out, the members are not written.

${LAWS_HELP}

Exit status: 0 if every member is ok; 1 if results were written but some member
failed; 2 for bad input; 3 for an unexpected error.

Examples:
  blendode run robertson --save-at 1,1e3,1e5
  blendode run emep --members members.csv --out ozone.csv
  blendode run model.json --span 0,60 --save-at 0:5:60 --set k1=0.05 --rtol 1e-8
  blendode run model.json --members members.csv --span 0,t_end
  blendode run emep --vary 'nox=loguniform(0.1,10)' --samples 256 \\
    --output 'peak=max(O3)' --report ozone.html`;

async function run(source: string, flags: RunFlags, command: Command): Promise<void> {
  const { summary, report } = flags;
  const { model, files } = await openModel(source);
  const rows = flags.out ?? ((summary ?? report) === undefined ? STANDARD_STREAM : undefined);
  const inputs = [...files, flags.members, flags.varyFile];
  const to = await openDestinations({ rows, summary, report }, inputs);
  const { study, notes } = await studyOptions(flags, model);
  const reading = {
    required: spanColumns(flags),
    ignored: flags.ignoreColumns,
    decimal: flags.decimal,
  };
  const file =
    flags.members === undefined
      ? undefined
      : await readMembers(flags.members, offeredNames(model), reading);
  const options = solveOptions(
    flags,
    addFactors(model, setNames(flags)),
    file?.columns ?? new Map(),
  );
  const members = file && Object.fromEntries(file.inputs);
  await runRequestedStudy({
    model,
    study: { ...options, ...study, members },
    to,
    others: file?.others,
    notes: [...notes, ...(file?.notes ?? [])],
    inputs,
    flags,
    command,
  });
}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .summary("solve an ensemble, and write its members, summaries or report")
    .description(
      "Solve a model for each member of an ensemble that is listed in a file, sampled, or laid on a grid.",
    )
    .argument("<model>", MODEL_ARGUMENT)
    .optionsGroup("Files:")
    .option(
      "--members <file>",
      "CSV with a row for each member, or - for standard input (default: one member)",
      inputPath,
    )
    .option(
      "--ignore-columns <names>",
      "columns of the members file to pass over",
      repeatable(list),
    )
    .option(
      "-o, --out <file>",
      "where to write the members, as .csv or .arrow (default: standard output)",
      path,
    )
    .option(
      "--summary <file>",
      "mean, variance and quantiles of each output at each saved time",
      path,
    )
    .option("--report <file>", "a self-contained HTML page", path)
    .option("-q, --quiet", "print only failures and warnings");
  addStudyFlags(command, "points to draw from the distributions (default: 1024)");
  addLongRunFlags(addSolverFlags(command, { spanByMember: true }))
    .addHelpText("after", HELP)
    .action(run);
}
