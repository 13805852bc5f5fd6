// The options that give members their values: `members`, `set` and `span`.
import { isAmong, type Column, type Inputs } from "../../job/inputs.js";
import type { Job } from "../../job/job.js";
import { checkFinite, checkObject, checkSpan, isList } from "../../model/check.js";
import { InputError, rejectUnknownKeys, show } from "../../model/errors.js";
import type { Model } from "../../model/spec.js";
import { withInitialsNamed } from "../../model/species.js";
import { systemOf } from "../../model/system/system.js";
import type { SolveOptions } from "../types.js";

const MOST_MEMBERS = 50_000_000;

/** An entry of `members` or `set`, with the parameter or state that it names. */
interface NamedInput extends Omit<Column, "values"> {
  readonly place: string;
  readonly value: unknown;
}

/**
 * A copy, so that the caller may reuse theirs during the run. NaN and infinity pass: they fail only
 * their own member.
 */
export function checkColumn(value: unknown, place: string): Float64Array {
  if (!isList(value))
    throw new InputError(
      place,
      `must be a list with a number for each member, but is ${show(value)}.`,
    );
  if (value.length > MOST_MEMBERS)
    throw new InputError(
      place,
      `has ${value.length} members, and the limit for one run is ${MOST_MEMBERS}.`,
    );
  if (value instanceof Float64Array) return new Float64Array(value);
  const column = new Float64Array(value.length);
  for (let i = 0; i < column.length; i++) {
    const item = value[i];
    if (typeof item !== "number")
      throw new InputError(`${place}[${i}]`, `must be a number, but is ${show(item)}.`);
    column[i] = item;
  }
  return column;
}

export function namedInputs(model: Model, table: unknown, place: string): NamedInput[] {
  const { parameters, states } = model;
  const entries = checkObject(table ?? {}, place);
  rejectUnknownKeys(entries, [...parameters, ...states], place, "a parameter or a state");
  return Object.entries(entries).map(([name, value]) => {
    const kind = parameters.includes(name) ? "parameter" : "state";
    const names = kind === "parameter" ? parameters : states;
    return { kind, index: names.indexOf(name), place: `${place}.${name}`, value };
  });
}

/** At the start, a species that is a definition stands for its initial value. */
function startingInputs(model: Model, table: unknown, place: string): NamedInput[] {
  return namedInputs(model, withInitialsNamed(model.spec, table, place), place);
}

export function checkInputs(model: Model, options: SolveOptions): Inputs {
  let first: { place: string; count: number } | undefined;
  const checkEqualColumn = (value: unknown, place: string): Float64Array => {
    const values = checkColumn(value, place);
    first ??= { place, count: values.length };
    if (values.length === first.count) return values;
    throw new InputError(
      place,
      `has ${values.length} values, but ${first.place} has ${first.count}. ` +
        "All columns must be equally long.",
    );
  };

  const named = startingInputs(model, options.members, "members");
  const columns = named.map(({ kind, index, place, value }) => ({
    kind,
    index,
    values: checkEqualColumn(value, place),
  }));
  const span = options.span ?? model.spec.span;
  if (span === undefined)
    throw new InputError(
      "span",
      "is needed, since the model has none. Give the start and the end.",
    );
  const [start, end] = checkSpan(span, (value, place) =>
    isList(value) ? checkEqualColumn(value, place) : checkFinite(value, place),
  );
  return { count: first?.count ?? 1, columns, start, end };
}

/** The values that all members share: the model's, or those of `set`. */
export function checkShared(
  model: Model,
  set: unknown,
  inputs: Inputs,
): Pick<Job, "parameters" | "sharedStates" | "followers"> {
  const parameters = Float64Array.from(Object.values(model.spec.parameters ?? {}));
  const sharedStates: [number, number][] = [];
  const given = startingInputs(model, set, "set");
  for (const { kind, index, place, value } of given) {
    const isColumn = inputs.columns.some(
      (column) => column.kind === kind && column.index === index,
    );
    if (isColumn) throw new InputError(place, "is also a column of the members.");
    if (kind === "parameter") parameters[index] = checkFinite(value, place);
    else sharedStates.push([index, checkFinite(value, place)]);
  }
  const followers = systemOf(model).followers.filter((follower) => !isAmong(given, follower));
  return { parameters, sharedStates, followers };
}
