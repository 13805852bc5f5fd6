// `blendode run`: solves an ensemble, and writes its members, its summaries or its report.
import type { Command } from "commander";
import { addFactors } from "../uq/plan.js";
import { openDestinations } from "./destinations.js";
import {
  type MembersFlags,
  type ResultFlags,
  membersPath,
  readMembersFlag,
  addMembersFlags,
  addResultFlags,
} from "./file-flags.js";
import { type LongRunFlags, addLongRunFlags } from "./long-run-flags.js";
import { MODEL_ARGUMENT, openModel } from "./open-model.js";
import { runRequestedStudy } from "./run-study.js";
import {
  type SolverFlags,
  addSolverFlags,
  setNames,
  solveOptions,
  spanColumns,
} from "./solver-flags.js";
import {
  LAWS_HELP,
  type StudyFlags,
  addStudyFlags,
  studyOptions,
  variedNames,
} from "./study-flags.js";

type RunFlags = SolverFlags & StudyFlags & LongRunFlags & MembersFlags & ResultFlags;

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
  const { model, files } = await openModel(source);
  const inputFiles = [...files, flags.members, flags.varyFile];
  const to = await openDestinations(
    {
      rows: membersPath(flags),
      summary: flags.summary,
      intervals: flags.intervals,
      report: flags.report,
    },
    inputFiles,
  );
  const { study, notes } = await studyOptions(flags, model);
  const file = await readMembersFlag(flags, model, spanColumns(flags));
  const fixed = setNames(flags);
  const varying = [...variedNames(study, model, fixed), ...(file?.inputs.keys() ?? [])];
  const options = solveOptions(flags, addFactors(model, fixed), varying, file?.columns);
  const members = file && Object.fromEntries(file.inputs);
  await runRequestedStudy({
    model,
    study: { ...options, ...study, members },
    to,
    others: file?.others,
    notes: [...notes, ...(file?.notes ?? [])],
    inputFiles,
    flags,
    command,
  });
}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .summary("solve an ensemble, and write its members, summaries or report")
    .description(
      "Solve a model for each member of an ensemble that is listed in a file, sampled, " +
        "or laid on a grid.",
    )
    .argument("<model>", MODEL_ARGUMENT)
    .optionsGroup("Files:");
  addMembersFlags(
    command,
    "CSV with a row for each member, or - for standard input (default: one member)",
  );
  addResultFlags(command, "the members");
  addStudyFlags(command, "points to draw from the distributions (default: 1024)");
  addSolverFlags(command, { spanByMember: true });
  addLongRunFlags(command);
  command.addHelpText("after", HELP).action(run);
}
