// Reads the law that each input of a study's `vary` follows.
import { InputError, show, suggestion } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { parseCall } from "./calls.js";
import { Constants } from "./constants.js";
import { FAMILIES, formOf, type Law } from "./distributions.js";
import { keysOfInputs } from "./patterns.js";
import type { Study } from "./types.js";

export interface Varied extends Law {
  readonly name: string;
  /** Its key in `vary`: its name, or a pattern. */
  readonly key: string;
  /** The law as it was written. */
  readonly text: string;
}

const INFINITY = /^([+-]?)inf(?:inity)?$/i;

/** `evaluate` gives the value of an argument. */
export function parseLaw(
  text: unknown,
  place: string,
  evaluate: (argument: string) => number = Number,
): Law {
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
  const form = formOf(call.name, family);
  if (!family.takesMore && call.args.length !== parameters.length)
    throw new InputError(
      place,
      `${form} takes ${parameters.length} numbers, but ${show(text)} has ${call.args.length}.`,
    );
  const values = call.args.map((argument) => {
    const sign = INFINITY.exec(argument)?.[1];
    return sign === undefined ? evaluate(argument) : Number(`${sign}Infinity`);
  });
  const bad = values.findIndex((value, i) =>
    unbounded.includes(parameters[i]) ? Number.isNaN(value) : !Number.isFinite(value),
  );
  if (bad !== -1) {
    const subject = family.takesMore ? `value ${bad + 1}` : parameters[bad];
    throw new InputError(
      place,
      `in ${form}, ${subject} must be a finite number, but is ${show(call.args[bad])}.`,
    );
  }
  const law = family.make(...values);
  if (typeof law === "string")
    throw new InputError(place, `${show(text)} cannot be used: in ${form}, ${law}.`);
  return law;
}

/** A law's arguments are expressions in the model's constants, such as `log(2)` or `50*ppb`. */
export function variedInputs(model: Model, { vary = {}, set = {} }: Study): Varied[] {
  const keyOf = keysOfInputs(vary, model, Object.keys(set));
  const constants = new Constants(
    model,
    new Map(Object.entries(set as Record<string, number>)),
    new Set(keyOf.keys()),
  );
  const laws = new Map<string, Law>();
  for (const [key, law] of Object.entries(vary)) {
    const place = `vary.${key}`;
    laws.set(
      key,
      parseLaw(law, place, (text) => constants.valueOf({ text, place, input: key })),
    );
  }
  return [...keyOf].map(([name, key]) => ({
    ...(laws.get(key) as Law),
    name,
    key,
    text: vary[key],
  }));
}
