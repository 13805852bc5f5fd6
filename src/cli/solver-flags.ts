// The flags of every command that solves an ensemble. Each is named after the option of `solve`
// that it sets.
import { Option, type Command } from "commander";
import type { SolveOptions } from "../api/types.js";
import { inputAliases } from "../io/column-names.js";
import { checkAtol } from "../model/check.js";
import { InputError, show, suggestion } from "../model/errors.js";
import type { AbsoluteTolerance, Expression, Model } from "../model/spec.js";
import { Constants } from "../uq/constants.js";
import { errorInFlagTerms } from "./flag-names.js";
import {
  type Setting,
  auditedMembers,
  number,
  numberOrAuto,
  repeatable,
  settings,
  settingsOrExpressions,
  span,
  times,
} from "./flag-values.js";

/** The flags whose values go to `solve` as they are. */
const PLAIN = [
  "saveAt",
  "breakpoints",
  "rtol",
  "order",
  "choice",
  "fixedStep",
  "firstStep",
  "maxStep",
  "maxSteps",
  "stepsPerRound",
  "backend",
  "precision",
  "linearSolver",
  "audit",
  "chunkSize",
  "workers",
] as const;

export interface SolverFlags extends Pick<SolveOptions, (typeof PLAIN)[number]> {
  /** A name stands for a column that has a time for each member. */
  readonly span?: readonly (number | string)[];
  readonly set?: readonly Setting<Expression>[];
  readonly atol?: readonly Setting[];
}

export function addSolverFlags(command: Command, { spanByMember = false } = {}): Command {
  const byMember = spanByMember ? "; either end may name a column of the members file" : "";
  return command
    .optionsGroup("Problem:")
    .option("--span <start,end>", `time span${byMember} (default: the model's)`, span)
    .option(
      "--save-at <times>",
      "times to report, as T,T,... or START:STEP:END (default: the end)",
      repeatable(times),
    )
    .option(
      "--set <name=value>",
      "a parameter, initial state or multiplier for all members, as a number or an expression " +
        "in the model's constants; repeat it, or use commas",
      repeatable(settingsOrExpressions),
    )
    .option(
      "--breakpoints <times>",
      "times at which the equations jump (default: the model's)",
      repeatable(times),
    )
    .optionsGroup("Accuracy:")
    .option("--rtol <x>", "relative tolerance (default: 1e-4)", number)
    .option(
      "--atol <x>",
      "absolute tolerance; X,NAME=X,... sets single states apart " +
        "(default: the model's, or scaled to each member)",
      repeatable(settings),
    )
    .option(
      "--precision <name>",
      "auto, f32, df64 or f64; auto raises it for each member that needs more (default: auto)",
    )
    .addOption(
      new Option("--audit <which>", "all: solve every member again at tighter tolerances")
        .argParser(auditedMembers)
        .default(true, "all of a cheap run, and a sample of a large one"),
    )
    .option("--no-audit", "solve no member again")
    .optionsGroup("Method:")
    .option(
      "--order <k>",
      "auto, or 4, 6, ... 16; 3 with --fixed-step (default: auto)",
      numberOrAuto,
    )
    .option("--choice <n>", "choice of auxiliary points, 1 or 2 (default: 2)", number)
    .option("--fixed-step <h>", "advance by this time at every step, with no error control", number)
    .option("--first-step <h>", "size of the first step to try", number)
    .option("--max-step <h>", "largest step", number)
    .option("--max-steps <n>", "most steps that one member may attempt (default: 1000000)", number)
    .option("--linear-solver <name>", "auto, sparse or dense (default: auto)")
    .optionsGroup("Hardware:")
    .option(
      "--backend <name>",
      "auto, gpu or cpu; auto takes the faster of a hardware GPU and the CPU, " +
        "and gpu takes a software adapter too (default: auto)",
    )
    .option(
      "--steps-per-round <n>",
      "most steps that the GPU takes by itself between two readbacks (default: 1)",
      number,
    )
    .option(
      "--chunk-size <n>",
      "members that are audited and stored together (default: by the size of the model)",
      number,
    )
    .option("--workers <n>", "threads of the CPU back end (default: the cores)", number);
}

/** The values by parameter or state. `names` takes each name that may be typed to one of those. */
function byName<T>(
  given: readonly Setting<T>[],
  flag: string,
  names: ReadonlyMap<string, string>,
  kind: string,
): Map<string, T> {
  const values = new Map<string, T>();
  for (const { name, value } of given) {
    if (name === undefined)
      throw new InputError(flag, `${value} has no name. Write NAME=VALUE, with a decimal point.`);
    const meant = names.get(name);
    if (meant === undefined)
      throw new InputError(
        flag,
        `${show(name)} is not ${kind} of the model.${suggestion(name, names.keys())}`,
      );
    if (values.has(meant)) throw new InputError(flag, `${show(meant)} is given twice.`);
    values.set(meant, value);
  }
  return values;
}

function absoluteTolerance(given: readonly Setting[], { states, spec }: Model): AbsoluteTolerance {
  const bare = given.filter(({ name }) => name === undefined).map(({ value }) => value);
  if (bare.length > 1)
    throw new InputError(
      "--atol",
      "give one number for all states, and NAME=VALUE for those that differ.",
    );
  if (bare.length === given.length) return bare[0];

  const named = given.filter(({ name }) => name !== undefined);
  const own = byName(named, "--atol", new Map(states.map((state) => [state, state])), "a state");
  // States that are not named get the bare number, or else the model's own tolerance.
  let rest: ArrayLike<number> = [];
  if (bare.length > 0) rest = states.map(() => bare[0]);
  else if (spec.atol !== undefined) rest = checkAtol(spec.atol, states);
  const missing = states.find((state, index) => !own.has(state) && rest[index] === undefined);
  if (missing !== undefined)
    throw new InputError(
      "--atol",
      `${show(missing)} has no value. Add a number for the states that are not named, ` +
        `as in 1e-8,${named[0].name}=${named[0].value}.`,
    );
  return Object.fromEntries(states.map((state, index) => [state, own.get(state) ?? rest[index]]));
}

/** The names of the columns that `--span` asks for. */
export function spanColumns(flags: SolverFlags): string[] {
  return (flags.span ?? []).filter((end) => typeof end === "string");
}

/** The names that `--set` gives values for. */
export function setNames(flags: SolverFlags): string[] {
  return (flags.set ?? []).flatMap(({ name }) => name ?? []);
}

/** `varying` are the inputs that differ between members. */
function setValues(
  given: readonly Setting<Expression>[],
  model: Model,
  varying: Iterable<string>,
): Record<string, number> {
  const defined = given.find(({ name = "" }) => Object.hasOwn(model.spec.definitions ?? {}, name));
  if (defined)
    throw new InputError(
      "--set",
      `${show(defined.name)} is a definition, and not a parameter or state. ` +
        'To set it, make it one of the "parameters" of a JSON model.',
    );
  const set = byName(given, "--set", inputAliases(model), "a parameter or state");
  const constants = new Constants(model, set, new Set(varying));
  try {
    return Object.fromEntries([...set.keys()].map((name) => [name, constants.setFor(name)]));
  } catch (error) {
    throw errorInFlagTerms(error, { set });
  }
}

/**
 * The options that the flags ask for. `varying` are the inputs that differ between members, and
 * `columns` holds what `spanColumns` names.
 */
export function solveOptions(
  flags: SolverFlags,
  model: Model,
  varying: Iterable<string> = [],
  columns?: ReadonlyMap<string, ArrayLike<number>>,
): SolveOptions {
  const spanEnd = (end: number | string): number | ArrayLike<number> => {
    const value = typeof end === "number" ? end : columns?.get(end);
    if (value === undefined)
      throw new InputError(
        "--span",
        `${show(end)} is neither a number nor a column of a members file.`,
      );
    return value;
  };
  return {
    ...Object.fromEntries(PLAIN.map((option) => [option, flags[option]])),
    span: flags.span?.map(spanEnd),
    set: flags.set && setValues(flags.set, model, varying),
    atol: flags.atol && absoluteTolerance(flags.atol, model),
  };
}
