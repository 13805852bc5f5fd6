// What a model adds to the mechanism that it names.
import { checkEntries, checkExpression, checkFinite, checkList, checkObject } from "../check.js";
import { InputError, show, suggestion } from "../errors.js";
import { signatureOf } from "../expressions/functions.js";
import type { Expression, ModelSpec } from "../spec.js";
import { checkEvent } from "../system/check-events.js";
import { withoutFieldMarks } from "./reference.js";
import type { SpeciesTable } from "./species.js";

/**
 * A model that starts from a mechanism. Its entries are added to the mechanism's, and replace those
 * of the same name.
 */
export interface MechanismModel extends Partial<Omit<ModelSpec, "derivatives" | "jacobian">> {
  /**
   * The path of a mechanism's file, or the paths of several, among which may be Fortran files of
   * rate coefficients and rate laws.
   */
  readonly mechanism: string | readonly string[];
  readonly derivatives?: Readonly<Record<string, Expression>>;
}

export interface Additions {
  readonly paths: readonly string[];
  readonly parameters: Readonly<Record<string, number>>;
  readonly states: Readonly<Record<string, Expression>>;
  readonly definitions: Readonly<Record<string, Expression>>;
  readonly derivatives: Readonly<Record<string, Expression>>;
  readonly functions: Readonly<Record<string, Expression>>;
  /** These and the other keys are checked with the whole model. */
  readonly reactions: readonly Readonly<Record<string, unknown>>[];
  readonly others: Readonly<Record<string, unknown>>;
}

function checkPath(value: unknown, place: string): string {
  if (typeof value !== "string" || value === "")
    throw new InputError(
      place,
      `must be the path of a file, or a list of paths, but is ${show(value)}.`,
    );
  return value;
}

/** A model that was written to be filled in has null for each value. */
function checkFilledIn(model: Readonly<Record<string, unknown>>): void {
  const blanks = ["parameters", "definitions", "functions"].flatMap((section) =>
    Object.entries(checkObject(model[section] ?? {}, section))
      .filter(([, value]) => value === null)
      .map(([name]) => ({ name, section })),
  );
  if (blanks.length === 0) return;
  const [{ name, section }, ...others] = blanks;
  const rest = others.length > 0 ? ` So do ${others.map((blank) => blank.name).join(", ")}.` : "";
  throw new InputError(`${section}.${name}`, `needs a value in place of null.${rest}`);
}

/** A key may name a field as the mechanism does. */
function withPlainKeys<T>(table: Record<string, T>): Record<string, T> {
  return Object.fromEntries(
    Object.entries(table).map(([key, value]) => [withoutFieldMarks(key), value]),
  );
}

export function checkAdditions(model: unknown): Additions {
  const given = typeof model === "string" ? { mechanism: model } : checkObject(model, "model");
  checkFilledIn(given);
  const {
    mechanism,
    parameters = {},
    states = {},
    definitions = {},
    derivatives = {},
    functions = {},
    reactions = [],
    ...others
  } = given;
  return {
    paths:
      Array.isArray(mechanism) && mechanism.length > 0
        ? checkList(mechanism, "mechanism", checkPath)
        : [checkPath(mechanism, "mechanism")],
    parameters: withPlainKeys(checkEntries(parameters, "parameters", checkFinite)),
    states: checkEntries(states, "states", checkExpression),
    definitions: withPlainKeys(checkEntries(definitions, "definitions", checkExpression)),
    derivatives: checkEntries(derivatives, "derivatives", checkExpression),
    functions: checkEntries(functions, "functions", checkExpression),
    reactions: checkList(reactions, "reactions", checkObject),
    others: Object.fromEntries(Object.entries(others).filter(([, value]) => value !== undefined)),
  };
}

/** The names of the model's functions and tables. */
export function callablesOf({ functions, others }: Additions): string[] {
  const ofFunctions = Object.keys(functions).flatMap((text) => signatureOf(text)?.name ?? []);
  return [...ofFunctions, ...Object.keys(checkObject(others.tables ?? {}, "tables"))];
}

export interface OwnExpression {
  readonly text: string;
  readonly place: string;
  /** In a function's body: the names of its arguments. */
  readonly bound: readonly string[];
}

/** Every expression that is text. */
export function expressionsOf(additions: Additions): OwnExpression[] {
  const expressions: OwnExpression[] = [];
  const add = (text: unknown, place: string, bound: readonly string[] = []): void => {
    if (typeof text === "string") expressions.push({ text, place, bound });
  };
  for (const section of ["states", "definitions", "derivatives"] as const)
    for (const [name, value] of Object.entries(additions[section]))
      add(value, `${section}.${name}`);
  additions.reactions.forEach(({ rate }, i) => add(rate, `reactions[${i}].rate`));
  const { events = [] } = additions.others;
  for (const [signature, body] of Object.entries(additions.functions))
    add(body, `functions.${signature}`, signatureOf(signature)?.parameters);
  for (const [i, event] of checkList(events, "events", checkEvent).entries()) {
    for (const key of ["when", "at", "every", "until", "delay", "priority"] as const)
      for (const text of [event[key]].flat()) add(text, `events[${i}].${key}`);
    for (const [name, text] of Object.entries(event.set ?? {})) {
      add(name, `events[${i}].set`);
      add(text, `events[${i}].set.${name}`);
    }
  }
  return expressions;
}

/** The states that the model's own derivatives and reactions change. */
export function changedBy({ derivatives, reactions }: Additions): string[] {
  return [
    ...Object.keys(derivatives),
    ...reactions.flatMap(({ change }) => Object.keys(change ?? {})),
  ];
}

/** Refuses the entries that were probably meant for a species, and would silently miss it. */
export function checkAgainstSpecies(additions: Additions, table: SpeciesTable): void {
  const changed = new Set(changedBy(additions));
  for (const section of ["parameters", "states", "definitions"] as const) {
    for (const name of Object.keys(additions[section])) {
      const species = table.find(name);
      const fault = (reason: string): InputError => new InputError(`${section}.${name}`, reason);
      if (species && species.name !== name)
        throw fault(`the mechanism spells this species ${show(species.name)}. Do the same here.`);
      if (section !== "states") continue;
      if (species?.fixed)
        throw fault(
          `${show(name)} is a fixed species. ` +
            'Give its value in "parameters", or make it variable with #SETVAR.',
        );
      if (!species && !changed.has(name)) {
        throw fault(
          `${show(name)} is not a species of the mechanism, ` +
            `and has no derivative or reaction here.${suggestion(name, table.names)}`,
        );
      }
    }
  }
}
