// Checks of the shape of values that come from users, for models and for options alike.
import { InputError, counted, rejectUnknownKeys, show } from "./errors.js";
import { isName } from "./expressions/tokens.js";
import type { Expression } from "./spec.js";

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function checkObject(value: unknown, place: string): Readonly<Record<string, unknown>> {
  if (typeof value !== "object" || value === null || isList(value) || value instanceof Map) {
    const found = value instanceof Map ? "a Map" : show(value);
    throw new InputError(place, `must be a plain object with names as keys, but is ${found}.`);
  }
  return value as Record<string, unknown>;
}

export function checkFinite(value: unknown, place: string): number {
  if (typeof value !== "number" || !Number.isFinite(value))
    throw new InputError(place, `must be a finite number, but is ${show(value)}.`);
  return value;
}

export function checkPositive(value: unknown, place: string): number {
  if (typeof value !== "number" || !(value > 0 && value < Infinity))
    throw new InputError(place, `must be a positive number, but is ${show(value)}.`);
  return value;
}

export function checkList<T>(
  value: unknown,
  place: string,
  checkItem: (item: unknown, place: string) => T,
): T[] {
  if (!isList(value)) throw new InputError(place, `must be a list, but is ${show(value)}.`);
  return Array.from(value, (item, i) => checkItem(item, `${place}[${i}]`));
}

export function checkSpan<T>(value: unknown, checkEnd: (item: unknown, place: string) => T): T[] {
  const ends = checkList(value, "span", checkEnd);
  if (ends.length !== 2)
    throw new InputError(
      "span",
      `must be a start and an end, but has ${counted(ends.length, "value")}.`,
    );
  return ends;
}

/** An absolute tolerance in any of its forms, as one number for each state. */
export function checkAtol(value: unknown, states: readonly string[]): number[] {
  if (isList(value)) {
    if (value.length !== states.length)
      throw new InputError(
        "atol",
        `has ${value.length} values, but the model has ${states.length} states. ` +
          "Give one for each, or one number for all.",
      );
    return checkList(value, "atol", checkPositive);
  }
  if (typeof value !== "object" || value === null)
    return new Array<number>(states.length).fill(checkPositive(value, "atol"));
  const byName = checkObject(value, "atol");
  rejectUnknownKeys(byName, states, "atol", "a state");
  return states.map((state) => {
    if (!Object.hasOwn(byName, state))
      throw new InputError(
        "atol",
        `has no value for the state ${show(state)}. Give one for each, or one number for all.`,
      );
    return checkPositive(byName[state], `atol.${state}`);
  });
}

export function checkExpression(value: unknown, place: string): Expression {
  if (typeof value === "number") return checkFinite(value, place);
  if (typeof value !== "string")
    throw new InputError(
      place,
      `must be a number or an expression in quotes, but is ${show(value)}.`,
    );
  return value;
}

export function checkText(value: unknown, place: string): string {
  if (typeof value !== "string")
    throw new InputError(place, `must be text, but is ${show(value)}.`);
  return value;
}

export function checkFlag(value: unknown, place: string): boolean {
  if (typeof value === "boolean") return value;
  throw new InputError(place, `must be true or false, but is ${show(value)}.`);
}

export function checkName(value: unknown, place: string): string {
  if (typeof value === "string" && isName(value)) return value;
  throw new InputError(
    place,
    `${show(value)} is not a valid name. Use letters, digits and _, and do not start with a digit.`,
  );
}

export function checkEntries<T>(
  value: unknown,
  place: string,
  checkEntry: (entry: unknown, place: string) => T,
): Record<string, T> {
  const entries = Object.entries(checkObject(value, place));
  return Object.fromEntries(
    entries.map(([name, entry]) => [name, checkEntry(entry, `${place}.${name}`)]),
  );
}
