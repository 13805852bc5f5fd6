// A model's `species`: names that are an amount or a concentration in a compartment.
import { checkFlag, checkName, checkObject } from "./check.js";
import { InputError, rejectUnknownKeys, show } from "./errors.js";
import type { ModelSpec, SpeciesSpec } from "./spec.js";

export function checkSpecies(value: unknown, place: string): SpeciesSpec {
  const given = checkObject(value, place);
  rejectUnknownKeys(given, ["compartment", "isAmount", "initial"], place, "a key of a species");
  const { compartment, isAmount, initial } = given;
  return {
    compartment: checkName(compartment, `${place}.compartment`),
    ...(isAmount !== undefined && { isAmount: checkFlag(isAmount, `${place}.isAmount`) }),
    ...(initial !== undefined && { initial: checkName(initial, `${place}.initial`) }),
  };
}

/** For each species that is a definition: the parameter that holds its initial value. */
export function initialsOf({ species = {} }: Pick<ModelSpec, "species">): Map<string, string> {
  return new Map(
    Object.entries(species).flatMap(([name, { initial }]) => (initial ? [[name, initial]] : [])),
  );
}

/** A table of inputs, in which each such species has made way for its parameter. */
export function withInitialsNamed<T>(spec: ModelSpec, table: T, place: string): T {
  const initials = initialsOf(spec);
  if (initials.size === 0 || table === undefined) return table;
  const given = checkObject(table, place);
  const entries = Object.entries(given).map(([name, value]) => {
    const initial = initials.get(name);
    if (initial && Object.hasOwn(given, initial))
      throw new InputError(place, `${show(name)} and ${show(initial)} are the same input.`);
    return [initial ?? name, value];
  });
  return Object.fromEntries(entries) as T;
}
