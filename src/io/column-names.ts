// The names of a result's columns, which a members file may use too.
import type { Model } from "../model/spec.js";
import { initialsOf } from "../model/species.js";

export type ModelNames = Pick<Model, "parameters" | "states"> & Partial<Pick<Model, "spec">>;

/** The columns that every result starts with. */
export const LEADING_COLUMNS = ["member", "status", "precision", "t"] as const;

/**
 * A spreadsheet runs a cell that starts with one of these; an apostrophe before it makes it text.
 */
const FORMULA = /^\s*[=+\-@]/;

export function asText(name: string): string {
  return FORMULA.test(name) ? `'${name}` : name;
}

export interface ColumnNames {
  /** For each parameter and initial state. */
  readonly inputs: ReadonlyMap<string, string>;
  /** For the saved values of each state, and of each parameter that is reported like one. */
  readonly states: ReadonlyMap<string, string>;
  /** For the columns that are not the model's, in their order. */
  readonly others: readonly string[];
}

/** The states, and the parameters that events assign or that the model lists as its outputs. */
export function reportedNames({ states, parameters, spec }: ModelNames): string[] {
  const assigned = (spec?.events ?? []).flatMap(({ set = {} }) => Object.keys(set));
  const reported = new Set([...assigned, ...(spec?.outputs ?? [])]);
  return [...states, ...parameters.filter((name) => reported.has(name))];
}

/**
 * What a result calls its columns: all different, and none a formula. A name that is taken gets
 * underscores after it. The model's columns depend on the model alone, so they mean the same in
 * every run, and in a members file.
 */
export function columnNames(model: ModelNames, others: readonly string[] = []): ColumnNames {
  const declared = new Set([...model.parameters, ...model.states]);
  const taken = new Set<string>(LEADING_COLUMNS);
  const claim = (wanted: string, owner?: string): string => {
    let name = asText(wanted);
    while (taken.has(name) || (declared.has(name) && name !== owner)) name += "_";
    taken.add(name);
    return name;
  };
  const reported = reportedNames(model);
  const constants = model.parameters.filter(
    (name) => !reported.includes(name, model.states.length),
  );
  return {
    states: new Map(reported.map((name) => [name, claim(name, name)])),
    inputs: new Map([
      ...constants.map((name) => [name, claim(name, name)] as const),
      ...reported.map((name) => [name, claim(`${name}_0`)] as const),
    ]),
    others: others.map((name) => claim(name)),
  };
}

/**
 * From each name that a user may give an input by (its own, or the one in a result) to the
 * parameter or state.
 */
export function inputAliases(model: ModelNames): Map<string, string> {
  const { inputs } = columnNames(model);
  const aliases = initialsOf(model.spec ?? {});
  for (const name of inputs.keys()) aliases.set(name, name);
  for (const [name, column] of inputs) aliases.set(column, name);
  return aliases;
}
