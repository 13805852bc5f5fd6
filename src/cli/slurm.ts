// Hands a study to Slurm: a job array of shards, and a merge that waits for it.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import type { StudyDefinition } from "../checkpoint/manifest.js";
import type { Store } from "../checkpoint/store.js";
import { explainSystemError, errorCode } from "../io/system-error.js";
import { STANDARD_STREAM } from "../io/text.js";
import { InputError, show } from "../model/errors.js";
import { checkSameStudy, openOrCreateStore, idleShardNotes } from "./open-checkpoint.js";
import type { StudyRequest } from "./run-study.js";
import { taskArguments } from "./long-run-flags.js";
import { type Submission, arrayScript, mergeScript, quote } from "./slurm-script.js";
import { labelled } from "./run-summary.js";
import { plural, printMessage } from "./terminal.js";

/** Returns the job's number. */
function sbatch(script: string, options: readonly string[]): string {
  const { error, status, stdout, stderr } = spawnSync("sbatch", ["--parsable", ...options], {
    input: script,
    encoding: "utf8",
  });
  if (errorCode(error) === "ENOENT")
    throw new InputError(
      "--slurm",
      "sbatch is not on the PATH. Run this on a login node of the cluster, or see the scripts with --dry-run.",
    );
  // An sbatch that refuses at once has not read its input, and its own words say more.
  if (error && errorCode(error) !== "EPIPE")
    throw explainSystemError(error, "--slurm", "sbatch cannot be run");
  const job = status === 0 ? /^(\d+)(;.*)?$/m.exec(stdout)?.[1] : undefined;
  if (job === undefined)
    throw new InputError("--slurm", `sbatch gave no job:\n${(stderr + stdout).trim()}`);
  if (stderr.trim() !== "") printMessage(stderr.trim());
  return job;
}

/** Each task reads the inputs again, on another machine. */
function checkInputs(inputs: StudyRequest["inputs"]): void {
  for (const path of inputs) {
    if (path === undefined) continue;
    if (
      path === STANDARD_STREAM ||
      /^\/(dev\/(stdin|fd\/)|proc\/)/.test(path) ||
      statSync(path, { throwIfNoEntry: false })?.isFIFO()
    ) {
      throw new InputError(
        "--slurm",
        `the tasks cannot read ${path === STANDARD_STREAM ? "standard input" : show(path)}. Save it as a file that the nodes share.`,
      );
    }
  }
}

/** What would go to standard output goes to a file in the folder, and not into the merge's log. */
function mergeArguments({ to, flags: { quiet } }: StudyRequest, folder: string): string[] {
  const files = [
    ["--out", (to.rows ?? to.indices)?.output, "result.csv"],
    ["--summary", to.summary?.output, "summary.csv"],
    ["--report", to.report, "report.html"],
  ] as const;
  return [
    ...files.flatMap(([flag, output, name]) =>
      output ? [flag, output.file ?? join(folder, name)] : [],
    ),
    ...(quiet ? ["--quiet"] : []),
    "--",
    folder,
  ];
}

export function submitToSlurm(
  request: StudyRequest,
  definition: StudyDefinition,
  folder: string,
  existing: Store | undefined,
  tasks: number,
): void {
  const { sbatch: options = [], sbatchMerge = options, dryRun } = request.flags;
  checkInputs(request.inputs);
  const program = [process.execPath, ...process.execArgv, process.argv[1]];
  const submission: Submission = {
    tasks,
    cwd: process.cwd(),
    program,
    task: taskArguments(request.command),
    merge: mergeArguments(request, folder),
    sbatch: options,
    sbatchMerge,
  };
  for (const note of [...request.notes, ...idleShardNotes(definition, tasks)])
    printMessage(labelled("Note", note));
  if (dryRun) {
    if (existing) checkSameStudy(existing, definition);
    process.stdout.write(
      `${arrayScript(submission)}\n# A second job, submitted with --dependency=afterany:ARRAY, where ARRAY is the first one's number:\n${mergeScript(submission)}`,
    );
    return;
  }

  // The manifest comes first, so that a task whose input file has changed in the meantime is refused.
  openOrCreateStore(folder, existing, definition).shards = tasks;
  const array = sbatch(arrayScript(submission), []);
  printMessage(labelled("Submitted", `job ${array}, an array of ${plural(tasks, "task")}`));
  try {
    // Not afterok: a shard with a failed member has status 1, and the merge should name a shard that died, not wait for ever.
    printMessage(
      labelled(
        "Submitted",
        `job ${sbatch(mergeScript(submission), [`--dependency=afterany:${array}`])}, the merge`,
      ),
    );
  } catch (error) {
    printMessage(
      `The array goes on, but has no merge. When it is done, run: blendode merge ${submission.merge.map(quote).join(" ")}`,
    );
    throw error;
  }
  printMessage(labelled("Progress", `blendode status ${quote(folder)}`));
}
