// The batch scripts of a study. No path or name goes into a directive or a comment, and each is
// quoted where it is used.

export interface Submission {
  readonly tasks: number;
  /** The folder that relative paths start from. */
  readonly cwd: string;
  /** The words that start blendode. */
  readonly program: readonly string[];
  readonly task: { readonly name: string; readonly words: readonly string[] };
  /** What follows `blendode merge`. */
  readonly merge: readonly string[];
  readonly sbatch: readonly string[];
  readonly sbatchMerge: readonly string[];
}

/** Slurm sets the first only when --cpus-per-task was asked for. */
const ALLOCATED_CORES = '"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"';

/** One word for a POSIX shell, whatever is in it. */
export function quote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function script(
  { cwd, program }: Submission,
  directives: readonly string[],
  words: readonly string[],
): string {
  // The user's directives come last, and so win. A job that is requeued adds to its log.
  const header = ["--requeue", "--open-mode=append", ...directives].map(
    (directive) => `#SBATCH ${directive}`,
  );
  // With exec, Slurm's signals reach blendode itself.
  return [
    "#!/bin/sh",
    ...header,
    `cd ${quote(cwd)} || exit 2`,
    ["exec", ...program.map(quote), ...words].join(" "),
    "",
  ].join("\n");
}

export function arrayScript(submission: Submission): string {
  const { tasks, task, sbatch } = submission;
  // A --workers of the user's comes later, and so wins.
  const words = [
    task.name,
    "--shard",
    `"$SLURM_ARRAY_TASK_ID/${tasks}"`,
    "--workers",
    ALLOCATED_CORES,
    ...task.words.map(quote),
  ];
  return script(submission, ["--job-name=blendode", `--array=0-${tasks - 1}`, ...sbatch], words);
}

export function mergeScript(submission: Submission): string {
  return script(
    submission,
    ["--job-name=blendode-merge", ...submission.sbatchMerge],
    ["merge", ...submission.merge.map(quote)],
  );
}
