// The flags about files that several commands share.
import { type Command, Option } from "commander";
import type { DecimalMark } from "../io/decimal-mark.js";
import { type Members, readMembers } from "../io/members-file.js";
import { STANDARD_STREAM } from "../io/text.js";
import type { Model } from "../model/spec.js";
import { path, inputPath, repeatable, list } from "./flag-values.js";
import { offeredNames } from "./open-model.js";

export interface ResultFlags {
  readonly out?: string;
  readonly summary?: string;
  readonly intervals?: boolean;
  readonly report?: string;
  readonly quiet?: boolean;
}

export interface MembersFlags {
  readonly members?: string;
  readonly ignoreColumns?: readonly string[];
  readonly decimal?: DecimalMark;
}

/** `content` says, for the help, what `--out` holds. */
export function addResultFlags(command: Command, content: string): Command {
  return command
    .option(
      "-o, --out <file>",
      `where to write ${content}, as .csv or .arrow (default: standard output)`,
      path,
    )
    .option(
      "--summary <file>",
      "mean, variance and quantiles of each output at each saved time",
      path,
    )
    .option("--intervals", "add the 95% confidence intervals of those to the summary")
    .option("--report <file>", "a self-contained HTML page", path)
    .option("-q, --quiet", "print only failures and warnings");
}

/** Members go to standard output only when no file at all is asked for. */
export function membersPath({ out, summary, report }: ResultFlags): string | undefined {
  if (out !== undefined) return out;
  return summary === undefined && report === undefined ? STANDARD_STREAM : undefined;
}

export function addMembersFlags(command: Command, help: string): Command {
  return command
    .option("--members <file>", help, inputPath)
    .option(
      "--ignore-columns <names>",
      "columns of the members file to pass over",
      repeatable(list),
    );
}

/** `file` says, for the help, which files the flag applies to. */
export function decimalFlag(file: string): Option {
  const help = `decimal mark, for ${file} that leaves it in doubt`;
  return new Option("--decimal <mark>", help).choices(["point", "comma"]);
}

/** Undefined without `--members`. The `required` columns need not be the model's. */
export async function readMembersFlag(
  { members, ignoreColumns, decimal }: MembersFlags,
  model: Model,
  required: readonly string[] = [],
): Promise<Members | undefined> {
  if (members === undefined) return undefined;
  return readMembers(members, offeredNames(model), { required, ignored: ignoreColumns, decimal });
}
