// What a model adds to the mechanism that it names.
import { checkFinite, checkList, checkObject } from "../check.js";
import { InputError, show, suggestion } from "../errors.js";
import type { Expression, ModelSpec } from "../spec.js";
import { checkExpression, checkTable } from "../system/validate.js";
import type { SpeciesTable } from "./species.js";

/**
 * A model that starts from a mechanism. Its entries are added to the mechanism's, and replace those
 * of the same name.
 */
export interface MechanismModel extends Partial<Omit<ModelSpec, "derivatives" | "jacobian">> {
  /**
   * The path of a KPP file, or the paths of several, among which may be Fortran files of rate
   * coefficients.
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

export function checkAdditions(model: unknown): Additions {
  const given = typeof model === "string" ? { mechanism: model } : checkObject(model, "model");
  const {
    mechanism,
    parameters = {},
    states = {},
    definitions = {},
    derivatives = {},
    reactions = [],
    ...others
  } = given;
  return {
    paths:
      Array.isArray(mechanism) && mechanism.length > 0
        ? checkList(mechanism, "mechanism", checkPath)
        : [checkPath(mechanism, "mechanism")],
    parameters: checkTable(parameters, "parameters", checkFinite),
    states: checkTable(states, "states", checkExpression),
    definitions: checkTable(definitions, "definitions", checkExpression),
    derivatives: checkTable(derivatives, "derivatives", checkExpression),
    reactions: checkList(reactions, "reactions", checkObject),
    others: Object.fromEntries(Object.entries(others).filter(([, value]) => value !== undefined)),
  };
}

/** Every expression that is text, with its place. */
export function expressionsOf(additions: Additions): { text: string; place: string }[] {
  const expressions: { text: string; place: string }[] = [];
  const add = (text: unknown, place: string): void => {
    if (typeof text === "string") expressions.push({ text, place });
  };
  for (const section of ["states", "definitions", "derivatives"] as const)
    for (const [name, value] of Object.entries(additions[section]))
      add(value, `${section}.${name}`);
  additions.reactions.forEach(({ rate }, i) => add(rate, `reactions[${i}].rate`));
  return expressions;
}

/** Refuses the entries that were probably meant for a species, and would silently miss it. */
export function checkAgainstSpecies(additions: Additions, table: SpeciesTable): void {
  const changed = new Set([
    ...Object.keys(additions.derivatives),
    ...additions.reactions.flatMap(({ change }) => Object.keys(change ?? {})),
  ]);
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
