// The names of a result's columns, which a members file may use too.
import type { Model } from "../model/spec.js";

export type ModelNames = Pick<Model, "parameters" | "states">;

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
  /** For the saved values of each state, in the model's order. */
  readonly states: readonly string[];
  /** For the columns that are not the model's, in their order. */
  readonly others: readonly string[];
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
  return {
    states: model.states.map((name) => claim(name, name)),
    inputs: new Map([
      ...model.parameters.map((name) => [name, claim(name, name)] as const),
      ...model.states.map((name) => [name, claim(`${name}_0`)] as const),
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
  const aliases = new Map<string, string>();
  for (const name of inputs.keys()) aliases.set(name, name);
  for (const [name, column] of inputs) aliases.set(column, name);
  return aliases;
}
