import {
  checkAtol,
  checkEntries,
  checkExpression,
  checkFinite,
  checkList,
  checkName,
  checkObject,
  checkSpan,
  checkText,
} from "../check.js";
import { InputError, rejectUnknownKeys, show, suggestion } from "../errors.js";
import { LIMITS } from "../limits.js";
import type { Expression, ModelSpec, Reaction } from "../spec.js";
import { checkSpecies } from "../species.js";
import { checkCallables, checkTable } from "./check-callables.js";
import { checkEvent, checkEvents } from "./check-events.js";

const KEYS = [
  "name",
  "about",
  "source",
  "warnings",
  "internal",
  "parameters",
  "follows",
  "states",
  "definitions",
  "functions",
  "tables",
  "species",
  "outputs",
  "units",
  "descriptions",
  "events",
  "fixedInJacobian",
  "derivatives",
  "jacobian",
  "reactions",
  "span",
  "breakpoints",
  "nonNegative",
  "atol",
];

const REACTION_KEYS = ["name", "equation", "rate", "change", "scale"];

/** The names that every model has. */
export const RESERVED = ["t", "pi"];

function checkReaction(value: unknown, place: string, states: ReadonlySet<string>): Reaction {
  const reaction = checkObject(value, place);
  rejectUnknownKeys(reaction, REACTION_KEYS, place, "a key of a reaction");
  const change = checkEntries(reaction.change, `${place}.change`, checkFinite);
  rejectUnknownKeys(change, states, `${place}.change`, "a state");
  const scale = checkEntries(reaction.scale ?? {}, `${place}.scale`, checkExpression);
  rejectUnknownKeys(scale, Object.keys(change), `${place}.scale`, "a state that it changes");
  const { name, equation, rate } = reaction;
  return {
    ...(name !== undefined && { name: checkName(name, `${place}.name`) }),
    ...(equation !== undefined && { equation: checkText(equation, `${place}.equation`) }),
    rate: checkExpression(rate, `${place}.rate`),
    change,
    ...(reaction.scale !== undefined && { scale }),
  };
}

/** Parameters, states and definitions share one set of names. */
function checkNames(spec: ModelSpec): void {
  const sectionOf = new Map<string, string>();
  for (const section of ["parameters", "states", "definitions"] as const) {
    for (const name of Object.keys(spec[section] ?? {})) {
      const place = `${section}.${name}`;
      checkName(name, place);
      if (RESERVED.includes(name))
        throw new InputError(place, `the name ${show(name)} is reserved. Choose another.`);
      if (sectionOf.has(name))
        throw new InputError(
          place,
          `${show(name)} is already one of the ${sectionOf.get(name)}. Rename one of the two.`,
        );
      sectionOf.set(name, section);
    }
  }
}

/** The keys that speak of the model's names. */
function checkReferences(spec: ModelSpec): void {
  const { parameters = {}, states, definitions = {}, follows = {}, species = {} } = spec;
  const names = new Set([parameters, states, definitions].flatMap(Object.keys));
  const noun = "a parameter, a state or a definition";
  function checkKnown(name: string, place: string): void {
    if (!names.has(name))
      throw new InputError(place, `${show(name)} is not ${noun}.${suggestion(name, names)}`);
  }
  rejectUnknownKeys(follows, Object.keys(parameters), "follows", "a parameter");
  rejectUnknownKeys(spec.units ?? {}, [...names, "t"], "units", noun);
  rejectUnknownKeys(spec.descriptions ?? {}, [...names, "t"], "descriptions", noun);
  for (const [i, name] of (spec.outputs ?? []).entries()) checkKnown(name, `outputs[${i}]`);
  if (spec.outputs?.length === 0) throw new InputError("outputs", "must list at least one name.");
  for (const [name, { compartment, initial }] of Object.entries(species)) {
    checkKnown(name, "species");
    checkKnown(compartment, `species.${name}.compartment`);
    if (initial && !(Object.hasOwn(definitions, name) && Object.hasOwn(parameters, initial)))
      throw new InputError(
        `species.${name}.initial`,
        "must name a parameter, and goes only with a species that is a definition.",
      );
  }
}

function checkFixed({ fixedInJacobian = [], definitions = {} }: ModelSpec): void {
  fixedInJacobian.forEach((name, i) => {
    if (!Object.hasOwn(definitions, name))
      throw new InputError(
        `fixedInJacobian[${i}]`,
        `${show(name)} is not a definition.${suggestion(name, Object.keys(definitions))}`,
      );
  });
}

function checkEquationsPresent({ states, derivatives, reactions, jacobian }: ModelSpec): void {
  if (!derivatives && !reactions)
    throw new InputError("model", 'needs "derivatives" or "reactions".');
  if (typeof derivatives === "function") {
    if (reactions)
      throw new InputError(
        "reactions",
        "cannot be combined with derivatives that are a function. " +
          "Add their terms in the function, or write the derivatives as expressions.",
      );
    return;
  }
  if (jacobian)
    throw new InputError(
      "jacobian",
      "goes only with derivatives that are a function. For expressions it is derived.",
    );
  rejectUnknownKeys(derivatives ?? {}, Object.keys(states), "derivatives", "a state");
  if (reactions) return;
  const missing = Object.keys(states).find((state) => !Object.hasOwn(derivatives ?? {}, state));
  if (missing !== undefined)
    throw new InputError(
      "derivatives",
      `the state ${show(missing)} has none. Write 0 if it is constant.`,
    );
}

function checkKeys(given: Readonly<Record<string, unknown>>): void {
  if (given.mechanism !== undefined)
    throw new InputError(
      "mechanism",
      'a model that names a mechanism must first go through readKpp, from "blendode/kpp", ' +
        'or the reader in "blendode/facsimile" or "blendode/sbml".',
    );
  if ("rtol" in given)
    throw new InputError("model", '"rtol" is not a key of a model. It is an option of each run.');
  rejectUnknownKeys(given, KEYS, "model", "a key of a model");
}

function checkStates(value: unknown): Record<string, Expression> {
  if (value === undefined)
    throw new InputError("model", 'needs "states", with their initial values: { "y": 1 }.');
  const states = checkEntries(value, "states", checkExpression);
  const names = Object.keys(states);
  if (names.length === 0) throw new InputError("states", "must name at least one state.");
  if (names.length > LIMITS.states)
    throw new InputError(
      "states",
      `there are ${names.length}, and the limit is ${LIMITS.states}. ` +
        "If they are copies of one system, solve those as the members of an ensemble.",
    );
  return states;
}

function checkNonNegative(
  value: unknown,
  place: string,
  states: ReadonlySet<string>,
): boolean | string[] {
  if (typeof value === "boolean") return value;
  if (!Array.isArray(value))
    throw new InputError(place, `must be true, false or a list of states, but is ${show(value)}.`);
  return checkList(value, place, (name, namePlace) => {
    if (typeof name === "string" && states.has(name)) return name;
    throw new InputError(
      namePlace,
      `${show(name)} is not a state.${suggestion(String(name), states)}`,
    );
  });
}

type Check = (value: unknown, key: string) => unknown;

/** The check of each key of a model that has these states. It gives the value to keep. */
function checksFor(states: Record<string, Expression>): Record<string, Check> {
  const names = Object.keys(states);
  const nameSet = new Set(names);

  return {
    name: checkText,
    about: checkText,
    source: checkText,
    warnings: (value, key) => checkList(value, key, checkText),
    internal: (value, key) => checkList(value, key, checkText),
    states: () => states,
    parameters: (value, key) => checkEntries(value, key, checkFinite),
    follows: (value, key) => checkEntries(value, key, checkExpression),
    species: (value, key) => checkEntries(value, key, checkSpecies),
    outputs: (value, key) => checkList(value, key, checkName),
    units: (value, key) => checkEntries(value, key, checkText),
    descriptions: (value, key) => checkEntries(value, key, checkText),
    definitions: (value, key) => checkEntries(value, key, checkExpression),
    functions: (value, key) => checkEntries(value, key, checkExpression),
    tables: (value, key) => checkEntries(value, key, checkTable),
    events: (value, key) => checkList(value, key, checkEvent),
    fixedInJacobian: (value, key) => checkList(value, key, checkText),
    derivatives: (value, key) =>
      typeof value === "function" ? value : checkEntries(value, key, checkExpression),
    jacobian: (value, key) => {
      if (typeof value !== "function")
        throw new InputError(key, `must be a function (t, y, p, out), but is ${show(value)}.`);
      return value;
    },
    reactions: (value, key) =>
      checkList(value, key, (reaction, place) => checkReaction(reaction, place, nameSet)),
    span: (value) => checkSpan(value, checkFinite),
    breakpoints: (value, key) => checkList(value, key, checkFinite),
    nonNegative: (value, key) => checkNonNegative(value, key, nameSet),
    atol: (value) =>
      typeof value === "number" ? checkAtol(value, names)[0] : checkAtol(value, names),
  };
}

/**
 * A copy of a model's description whose shape and names are known to be right. Expressions are not
 * yet parsed.
 */
export function validateSpec(input: unknown): ModelSpec {
  const given = checkObject(input, "model");
  checkKeys(given);
  const checks = checksFor(checkStates(given.states));
  const present = Object.entries(given).filter(([, value]) => value !== undefined);
  const spec = Object.fromEntries(
    present.map(([key, value]) => [key, checks[key](value, key)]),
  ) as unknown as ModelSpec;
  checkNames(spec);
  checkCallables(spec);
  checkEvents(spec);
  checkReferences(spec);
  checkFixed(spec);
  checkEquationsPresent(spec);
  return spec;
}
