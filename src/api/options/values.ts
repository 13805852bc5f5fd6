// Checks of single options. Each gives the value, or throws an InputError that names its place.
import { InputError, show } from "../../model/errors.js";

export function optional<T>(
  value: unknown,
  place: string,
  check: (value: unknown, place: string) => T,
): T | undefined {
  return value === undefined ? undefined : check(value, place);
}

/** The first of the choices is the default. */
export function oneOf<const T>(value: unknown, place: string, choices: readonly T[]): T {
  if (value === undefined) return choices[0];
  if (choices.includes(value as T)) return value as T;
  const listed = choices.map(show).join(", ");
  throw new InputError(place, `must be one of ${listed}, but is ${show(value)}.`);
}

export function checkCount(value: unknown, place: string): number {
  if (Number.isInteger(value) && (value as number) >= 1) return value as number;
  throw new InputError(place, `must be a whole number of at least 1, but is ${show(value)}.`);
}
