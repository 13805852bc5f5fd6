// The shape of a model's `functions` and `tables`.
import { checkFinite, checkList, checkName, checkObject } from "../check.js";
import { InputError, counted, rejectUnknownKeys, show } from "../errors.js";
import { signatureOf } from "../expressions/functions.js";
import { LIMITS } from "../limits.js";
import type { ModelSpec, TableSpec } from "../spec.js";

const CHOICES = {
  interpolation: ["linear", "previous", "monotone"],
  outside: ["error", "hold", "repeat"],
};

function checkPoints(x: readonly number[], y: readonly number[], place: string): void {
  if (x.length !== y.length)
    throw new InputError(place, `x has ${counted(x.length, "value")}, but y has ${y.length}.`);
  if (x.length < 2 || x.length > LIMITS.tablePoints)
    throw new InputError(
      place,
      `needs from 2 to ${LIMITS.tablePoints} points, but has ${x.length}.`,
    );
  const i = x.findIndex((value, n) => value <= x[n - 1]);
  if (i >= 0)
    throw new InputError(`${place}.x[${i}]`, `must rise, but ${x[i]} follows ${x[i - 1]}.`);
}

export function checkTable(value: unknown, place: string): TableSpec {
  const given = checkObject(value, place);
  if (given.file !== undefined)
    throw new InputError(
      `${place}.file`,
      'only the command reads files. Give "x" and "y" as lists, which "blendode convert" writes.',
    );
  rejectUnknownKeys(given, ["x", "y", ...Object.keys(CHOICES)], place, "a key of a table");
  const x = checkList(given.x, `${place}.x`, checkFinite);
  const y = checkList(given.y, `${place}.y`, checkFinite);
  checkPoints(x, y, place);
  const chosen = Object.entries(CHOICES).flatMap(([key, choices]) => {
    if (given[key] === undefined) return [];
    if (choices.includes(given[key] as string)) return [[key, given[key]]];
    throw new InputError(
      `${place}.${key}`,
      `must be one of ${choices.map(show).join(", ")}, but is ${show(given[key])}.`,
    );
  });
  return { x, y, ...Object.fromEntries(chosen) };
}

function checkSignature(text: string, place: string): string {
  const signature = signatureOf(text);
  if (!signature)
    throw new InputError(place, 'must be a name with its arguments, such as "hill(x, K, n)".');
  for (const [i, parameter] of signature.parameters.entries()) {
    checkName(parameter, place);
    if (signature.parameters.indexOf(parameter) < i)
      throw new InputError(place, `has the argument ${show(parameter)} twice.`);
  }
  return signature.name;
}

/** Functions and tables share one set of names, apart from that of the model's values. */
export function checkCallables({ functions = {}, tables = {} }: ModelSpec): void {
  const places = new Map<string, string>();
  function add(name: string, place: string): void {
    checkName(name, place);
    if (places.has(name))
      throw new InputError(
        place,
        `has the same name as ${places.get(name)}. Rename one of the two.`,
      );
    places.set(name, place);
  }
  for (const text of Object.keys(functions))
    add(checkSignature(text, `functions.${text}`), `functions.${text}`);
  for (const name of Object.keys(tables)) add(name, `tables.${name}`);
}
