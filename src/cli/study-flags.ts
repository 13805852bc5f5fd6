// The flags that say what varies and what to report, for every command that runs a study.
import { type Command, InvalidArgumentError } from "commander";
import type { Output } from "../api/types.js";
import { inputAliases } from "../io/column-names.js";
import type { DecimalMark } from "../io/decimal-mark.js";
import { readVaryFile } from "../io/vary-file.js";
import { InputError, show } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { parseCall, splitArguments } from "../uq/calls.js";
import { FAMILIES, formOf } from "../uq/distributions.js";
import { keysOfInputs } from "../uq/patterns.js";
import type { Study } from "../uq/types.js";
import { decimalFlag } from "./file-flags.js";
import { errorInFlagTerms } from "./flag-names.js";
import { inputPath, list, number, repeatable } from "./flag-values.js";
import { offeredNames } from "./open-model.js";

type Named<T> = readonly [name: string, value: T];

export interface StudyFlags extends Pick<Study, "samples" | "sampler" | "seed"> {
  readonly vary?: readonly Named<string>[];
  readonly correlate?: readonly Named<number>[];
  readonly varyFile?: string;
  readonly decimal?: DecimalMark;
  readonly output?: readonly Named<Output>[];
}

const STATISTICS = ["max", "min", "average"];

export const LAWS_HELP = [
  "Distributions and grids for --vary:",
  ...Array.from(FAMILIES, ([name, family]) => `  ${formOf(name, family)}`),
].join("\n");

/** `NAME=EXPRESSION`, where the `=` is not part of a comparison such as `y>=1` or `y==1`. */
const NAMED_OUTPUT = /^([^=<>!()]+)=(?!=)(.*)$/s;

function items(text: string): string[] {
  return splitArguments(text) ?? [text];
}

function parseVaried(item: string): Named<string> {
  const equals = item.indexOf("=");
  if (equals < 1)
    throw new InvalidArgumentError("Write NAME=DISTRIBUTION, in quotes, such as 'k=uniform(1,2)'.");
  return [item.slice(0, equals).trim(), item.slice(equals + 1).trim()];
}

function parseCorrelation(text: string): Named<number> {
  const [pair, value, ...rest] = text.split("=");
  if (value === undefined || rest.length > 0)
    throw new InvalidArgumentError("Write two inputs and their correlation, such as 'a,b=0.8'.");
  return [pair, number(value.trim())];
}

/**
 * `max` and `min` of one argument run over time. With two, they are the functions of expressions.
 */
export function parseOutput(item: string): Named<Output> {
  const [, name = item, text = item] = NAMED_OUTPUT.exec(item) ?? [];
  if (/\.(csv|arrows?|feather|ipc)$/i.test(item))
    throw new InvalidArgumentError("This flag says what to report. The file is given by --out.");
  const call = parseCall(text);
  if (call?.name === "mean")
    throw new InvalidArgumentError(
      "The mean over time is average(...), and --summary gives the mean over the members.",
    );
  const overTime = call && call.args.length === 1 && STATISTICS.includes(call.name);
  return [name.trim(), overTime ? ({ [call.name]: call.args[0] } as Output) : text.trim()];
}

export function addStudyFlags(command: Command, samplesHelp: string): Command {
  return command
    .optionsGroup("Study:")
    .option(
      "--vary <name=law>",
      "an input, a pattern with *, or rate(*) for every reaction, " +
        "and its distribution or grid; repeat it",
      repeatable((text) => items(text).map(parseVaried)),
    )
    .option(
      "--vary-file <file>",
      "inputs and their distributions, as SALib's parameter file",
      inputPath,
    )
    .option(
      "--correlate <a,b=r>",
      "the correlation of two inputs that have distributions; repeat it",
      repeatable((text) => [parseCorrelation(text)]),
    )
    .addOption(decimalFlag("a file"))
    .option("--samples <n>", samplesHelp, number)
    .option("--sampler <name>", "sobol, lhs or random (default: sobol)")
    .option("--seed <n>", "seed of the sampler (default: 0)", number)
    .option(
      "--output <[name=]expr>",
      "a state or an expression, which may hold rate(R), production(X), loss(X), and max(...), " +
        "min(...), average(...) or integral(...) over time; repeat it (default: every state)",
      repeatable((text) => items(text).map(parseOutput)),
    );
}

function unique<T>(entries: readonly Named<T>[], flag: string): Record<string, T> | undefined {
  const seen = new Set<string>();
  for (const [name] of entries) {
    if (seen.has(name)) throw new InputError(flag, `${show(name)} is given twice.`);
    seen.add(name);
  }
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/**
 * The part of a study that these flags give, and what the user should know about how their file was
 * read.
 */
export async function studyOptions(
  flags: StudyFlags,
  model: Model,
): Promise<{ study: Study; notes: readonly string[] }> {
  const { samples, sampler, seed, varyFile } = flags;
  const aliases = inputAliases(offeredNames(model));
  const { lines, notes } =
    varyFile === undefined
      ? { lines: [], notes: [] }
      : await readVaryFile(varyFile, aliases, flags.decimal);
  const fromFile = lines.map(({ name, law }) => [name, law] as const);
  const fromFlags = (flags.vary ?? []).map(
    ([name, law]) => [aliases.get(name) ?? name, law] as const,
  );
  const vary = unique([...fromFile, ...fromFlags], "--vary");
  const correlations = (flags.correlate ?? []).map(([pair, value]) => {
    const names = list(pair).map((name) => aliases.get(name) ?? name);
    return [names.join(), value] as const;
  });
  const groups = unique(
    lines.flatMap(({ name, group }) => (group === undefined ? [] : [[name, group] as const])),
    "--vary-file",
  );
  return {
    study: {
      vary,
      correlate: unique(correlations, "--correlate"),
      groups,
      samples,
      sampler,
      seed,
      outputs: unique(flags.output ?? [], "--output"),
    },
    notes,
  };
}

/** The inputs that a study varies. `fixed` are the names that `--set` has. */
export function variedNames(
  { vary = {} }: Study,
  model: Model,
  fixed: readonly string[],
): string[] {
  const aliases = inputAliases(model);
  try {
    return [
      ...keysOfInputs(
        vary,
        model,
        fixed.map((name) => aliases.get(name) ?? name),
      ).keys(),
    ];
  } catch (error) {
    throw errorInFlagTerms(error, { vary });
  }
}
