// Hands a study to Slurm: a job array of shards, and a merge that waits for it.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import type { StudyDefinition } from "../checkpoint/manifest.js";
import type { Store } from "../checkpoint/store.js";
import type { Output } from "../io/output.js";
import { explainSystemError, errorCode } from "../io/system-error.js";
import { STANDARD_STREAM } from "../io/text.js";
import { InputError, show } from "../model/errors.js";
import { plural } from "../uq/wording.js";
import { taskArguments } from "./long-run-flags.js";
import { checkSameStudy, openOrCreateStore, idleShardNotes } from "./open-checkpoint.js";
import { type Submission, arrayScript, mergeScript, quote } from "./slurm-script.js";
import type { StudyRequest } from "./study-request.js";
import { labelled, printMessage } from "./terminal.js";

/** Returns the job's number. */
function sbatch(script: string, options: readonly string[]): string {
  const { error, status, stdout, stderr } = spawnSync("sbatch", ["--parsable", ...options], {
    input: script,
    encoding: "utf8",
  });
  if (errorCode(error) === "ENOENT")
    throw new InputError(
      "--slurm",
      "sbatch is not on the PATH. " +
        "Run this on a login node of the cluster, or see the scripts with --dry-run.",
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

/** Whether a path leads to a stream, which only this process can read. */
function isStream(path: string): boolean {
  if (path === STANDARD_STREAM || /^\/(dev\/(stdin|fd\/)|proc\/)/.test(path)) return true;
  return statSync(path, { throwIfNoEntry: false })?.isFIFO() ?? false;
}

/** Each task reads the inputs again, on another machine. */
function checkInputFiles(paths: StudyRequest["inputFiles"]): void {
  const stream = paths.find((path) => path !== undefined && isStream(path));
  if (stream === undefined) return;
  const name = stream === STANDARD_STREAM ? "standard input" : show(stream);
  throw new InputError(
    "--slurm",
    `the tasks cannot read ${name}. Save it as a file that the nodes share.`,
  );
}

/** What would go to standard output goes to a file in the folder, and not into the merge's log. */
function mergeArguments({ to, flags }: StudyRequest, folder: string): string[] {
  const words: string[] = [];
  const addFile = (flag: string, output: Output | undefined, fallback: string): void => {
    if (output) words.push(flag, output.file ?? join(folder, fallback));
  };
  addFile("--out", (to.rows ?? to.indices)?.output, "result.csv");
  addFile("--summary", to.summary?.output, "summary.csv");
  addFile("--report", to.report, "report.html");
  if (to.intervals) words.push("--intervals");
  if (flags.quiet) words.push("--quiet");
  return [...words, "--", folder];
}

function printScripts(submission: Submission): void {
  const divider =
    "# A second job, submitted with --dependency=afterany:ARRAY, " +
    "where ARRAY is the first one's number:";
  process.stdout.write(`${arrayScript(submission)}\n${divider}\n${mergeScript(submission)}`);
}

function submitJobs(submission: Submission): void {
  const array = sbatch(arrayScript(submission), []);
  const tasks = plural(submission.tasks, "task");
  printMessage(labelled("Submitted", `job ${array}, an array of ${tasks}`));
  try {
    // Not afterok: a shard with a failed member has status 1, and the merge should name a shard
    // that died, not wait for ever.
    const merge = sbatch(mergeScript(submission), [`--dependency=afterany:${array}`]);
    printMessage(labelled("Submitted", `job ${merge}, the merge`));
  } catch (error) {
    const command = `blendode merge ${submission.merge.map(quote).join(" ")}`;
    printMessage(`The array goes on, but has no merge. When it is done, run: ${command}`);
    throw error;
  }
}

export function submitToSlurm(
  request: StudyRequest,
  definition: StudyDefinition,
  folder: string,
  existing: Store | undefined,
  tasks: number,
): void {
  const { sbatch: options = [], sbatchMerge = options, dryRun } = request.flags;
  checkInputFiles(request.inputFiles);
  const submission: Submission = {
    tasks,
    cwd: process.cwd(),
    program: [process.execPath, ...process.execArgv, process.argv[1]],
    task: taskArguments(request.command),
    merge: mergeArguments(request, folder),
    sbatch: options,
    sbatchMerge,
  };
  for (const note of [...request.notes, ...idleShardNotes(definition, tasks)])
    printMessage(labelled("Note", note));
  if (dryRun) {
    if (existing) checkSameStudy(existing, definition);
    printScripts(submission);
    return;
  }

  // The manifest comes first, so that a task whose input file has changed in the meantime is
  // refused.
  const store = openOrCreateStore(folder, existing, definition);
  store.shards = tasks;
  submitJobs(submission);
  printMessage(labelled("Progress", `blendode status ${quote(folder)}`));
}
