// The flags for a study that must survive a crash, or that outgrows one machine.
import { type Command, InvalidArgumentError, type Option } from "commander";
import type { Shard } from "../checkpoint/shards.js";
import { InputError } from "../model/errors.js";
import { flagOf } from "./flag-names.js";
import { path, repeatable } from "./flag-values.js";

export interface LongRunFlags {
  readonly checkpoint?: string;
  readonly shard?: Shard;
  readonly slurm?: number;
  readonly sbatch?: readonly string[];
  readonly sbatchMerge?: readonly string[];
  readonly dryRun?: boolean;
}

/** Each flag, and the one without which it means nothing. */
const DEPENDENT_FLAGS = [
  { key: "shard", needs: "checkpoint" },
  { key: "slurm", needs: "checkpoint" },
  { key: "sbatch", needs: "slurm" },
  { key: "sbatchMerge", needs: "slurm" },
  { key: "dryRun", needs: "slurm" },
] as const;

/** What submits a study, and so must not reach its tasks. */
const SUBMITTING = ["--slurm", "--sbatch", "--sbatch-merge", "--dry-run"];

function checkCombination(flags: LongRunFlags): void {
  for (const { key, needs } of DEPENDENT_FLAGS) {
    if (flags[key] !== undefined && flags[needs] === undefined)
      throw new InputError(flagOf(key), `needs ${flagOf(needs)}.`);
  }
  if (flags.shard && flags.slurm)
    throw new InputError("--shard", "cannot be combined with --slurm, which runs every shard.");
}

function shard(text: string): Shard {
  const match = /^(\d{1,9})\/(\d{1,9})$/.exec(text);
  const parsed = match && { index: Number(match[1]), count: Number(match[2]) };
  if (!parsed || parsed.index >= parsed.count)
    throw new InvalidArgumentError(
      "Write I/N, with I from 0 to N − 1: the three shards of a study are 0/3, 1/3 and 2/3.",
    );
  return parsed;
}

function tasks(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text))
    throw new InvalidArgumentError("Give the number of tasks, a whole number of at least 1.");
  return Number(text);
}

function directive(text: string): string[] {
  // A second line would be a command of the script.
  if (!/^-\P{Cc}+$/u.test(text))
    throw new InvalidArgumentError(
      "Give an option of sbatch on one line, such as --sbatch=--time=2:00:00.",
    );
  if (/(^|\s)(-a|--array|--wrap)/.test(text))
    throw new InvalidArgumentError("The array and its script follow from --slurm.");
  return [text];
}

export function addLongRunFlags(command: Command): Command {
  return command
    .optionsGroup("Long runs:")
    .option(
      "--checkpoint <dir>",
      "store each finished chunk there; the same command again goes on where it stopped",
      path,
    )
    .option(
      "--shard <i/n>",
      "solve only share i of n, counted from 0, and leave the files to `blendode merge`",
      shard,
    )
    .option("--slurm <n>", "submit n shards as a Slurm job array, and their merge", tasks)
    .option(
      "--sbatch <option>",
      "an option for sbatch, as in --sbatch=--partition=gpu; repeat it",
      repeatable(directive),
    )
    .option(
      "--sbatch-merge <option>",
      "an option for the merge's job (default: those of --sbatch)",
      repeatable(directive),
    )
    .option("--dry-run", "print the scripts of --slurm, and neither submit nor write anything")
    .hook("preAction", () => checkCombination(command.opts<LongRunFlags>()));
}

/** The command as it was typed, for a task to repeat. */
export function taskArguments(command: Command): {
  readonly name: string;
  readonly words: readonly string[];
} {
  const [name, ...typed] = command.parent?.args ?? [];
  const words: string[] = [];
  const optionOf = (word: string): Option | undefined =>
    command.options.find(({ long, short }) => word === long || word === short);
  while (typed.length > 0 && typed[0] !== "--") {
    const [flag] = typed[0].split("=");
    const valueFollows = optionOf(typed[0])?.required;
    const item = typed.splice(0, valueFollows ? 2 : 1);
    if (!SUBMITTING.includes(flag)) words.push(...item);
  }
  return { name, words: [...words, ...typed] };
}
