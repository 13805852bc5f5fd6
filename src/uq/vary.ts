// Reads a study's `vary`: which inputs each name or pattern stands for, and the law that they
// follow.
import { checkObject } from "../model/check.js";
import { InputError, show, suggestion } from "../model/errors.js";
import { evaluatorOf } from "../model/expressions/program.js";
import { System } from "../model/system/system.js";
import { parseCall } from "./calls.js";
import { FAMILIES, type Law } from "./distributions.js";

export interface Varied extends Law {
  readonly name: string;
  /** The law as it was written. */
  readonly text: string;
}

/**
 * An argument is a constant expression, such as `-pi` or `log(2)`, so it is read as a model's
 * initial value would be.
 */
function evaluateArgument(argument: string): number {
  if (/^[+-]?inf(inity)?$/i.test(argument)) return argument.startsWith("-") ? -Infinity : Infinity;
  const value = new Float64Array(1);
  try {
    const system = new System({ states: { x: argument }, derivatives: { x: 0 } });
    const evaluate = evaluatorOf(system.initial);
    evaluate(0, [], [], value);
  } catch (error) {
    if (error instanceof InputError) return NaN;
    throw error;
  }
  return value[0];
}

export function parseLaw(text: unknown, place: string): Law {
  const call = typeof text === "string" ? parseCall(text) : undefined;
  if (!call)
    throw new InputError(
      place,
      `must be a distribution or a grid, such as "uniform(0,1)" or "linspace(0,1,11)", ` +
        `but is ${show(text)}.`,
    );
  const family = FAMILIES.get(call.name);
  if (!family) {
    const names = [...FAMILIES.keys()];
    throw new InputError(
      place,
      `${show(call.name)} is not one of ${names.join(", ")}.${suggestion(call.name, names)}`,
    );
  }
  const { parameters, unbounded = [] } = family;
  const form = `${call.name}(${parameters.join(",")})`;
  if (call.args.length !== parameters.length)
    throw new InputError(
      place,
      `${form} takes ${parameters.length} numbers, but ${show(text)} has ${call.args.length}.`,
    );
  const values = call.args.map(evaluateArgument);
  const bad = values.findIndex((value, i) =>
    unbounded.includes(parameters[i]) ? Number.isNaN(value) : !Number.isFinite(value),
  );
  if (bad !== -1)
    throw new InputError(
      place,
      `in ${form}, ${parameters[bad]} must be a finite number, but is ${show(call.args[bad])}.`,
    );
  const law = family.make(...values);
  if (typeof law === "string")
    throw new InputError(place, `${show(text)} cannot be used: in ${form}, ${law}.`);
  return law;
}

/** Whether a name fits the pieces of a pattern that lie between its stars. */
function fits(name: string, pieces: readonly string[]): boolean {
  let from = pieces[0].length;
  for (const piece of pieces.slice(1, -1)) {
    const found = name.indexOf(piece, from);
    if (found === -1) return false;
    from = found + piece.length;
  }
  const last = pieces[pieces.length - 1];
  return name.startsWith(pieces[0]) && name.endsWith(last) && from <= name.length - last.length;
}

/**
 * A `*` stands for any text. A pattern passes over the inputs that are named on their own, or are
 * among the `fixed`.
 */
export function variedInputs(
  vary: unknown,
  offered: readonly string[],
  fixed: readonly string[],
): Varied[] {
  const entries = checkObject(vary, "vary");
  const known = new Set(offered);
  const patternOf = new Map<string, string>();
  return Object.entries(entries).flatMap(([key, text]) => {
    const place = `vary.${key}`;
    const law = { ...parseLaw(text, place), text: text as string };
    if (known.has(key)) {
      if (fixed.includes(key))
        throw new InputError(
          place,
          "is also set to one value for all members. Keep one of the two.",
        );
      return [{ ...law, name: key }];
    }
    if (known.has(`${key}_factor`))
      throw new InputError(
        "vary",
        `${show(key)} is a definition or a reaction. ` +
          `Vary its multiplier, ${show(`${key}_factor`)}.`,
      );
    if (!key.includes("*"))
      throw new InputError(
        "vary",
        `${show(key)} is not a parameter, a state or a multiplier of the model.` +
          suggestion(key, offered),
      );
    const pieces = key.split("*");
    const names = offered.filter(
      (name) => fits(name, pieces) && !Object.hasOwn(entries, name) && !fixed.includes(name),
    );
    if (names.length === 0)
      throw new InputError(
        place,
        "the pattern fits no parameter, state or multiplier that is still free.",
      );
    return names.map((name) => {
      if (patternOf.has(name))
        throw new InputError(
          place,
          `${show(name)} also fits ${show(patternOf.get(name))}. Narrow one of the patterns.`,
        );
      patternOf.set(name, key);
      return { ...law, name };
    });
  });
}
