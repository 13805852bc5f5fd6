// What tells one study from another, in terms that the user can act on.
import { withoutRemarks } from "../io/record.js";
import { show } from "../model/errors.js";
import type { StudyDefinition } from "./manifest.js";

export interface Difference {
  /** The keys that lead to it: an option of the study or `model`, and then names. */
  readonly path: readonly string[];
  readonly text: string;
}

/**
 * Tables whose order changes no member and no column. Elsewhere it picks a sampler's dimension, or
 * a column's place.
 */
const UNORDERED = ["", "model", "set", "atol", "groups", "correlate"];

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !isSequence(value);
const isSequence = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);
function describe(value: unknown): string {
  if (value === undefined) return "not given";
  return Object.is(value, -0) ? "-0" : show(value);
}

type Path = Difference["path"];

/** Gives only the first difference: one example is enough for a column of a million. */
function compareSequences(
  stored: ArrayLike<unknown>,
  asked: ArrayLike<unknown>,
  path: Path,
): Difference[] {
  if (stored.length !== asked.length)
    return [{ path, text: `${stored.length} values in the folder, ${asked.length} now` }];
  for (let i = 0; i < stored.length; i++) {
    if (Object.is(stored[i], asked[i])) continue;
    const [first] = compare(stored[i], asked[i], [...path, `value ${i + 1}`]);
    if (first) return [first];
  }
  return [];
}

function givenEntries(table: object): Map<string, unknown> {
  return new Map(Object.entries(table).filter(([, value]) => value !== undefined));
}

function compareTables(storedTable: object, askedTable: object, path: Path): Difference[] {
  const stored = givenEntries(storedTable);
  const asked = givenEntries(askedTable);
  const keys = [...new Set([...stored.keys(), ...asked.keys()])];
  const found = keys.flatMap((key) => compare(stored.get(key), asked.get(key), [...path, key]));

  const sameNames = stored.size === keys.length && asked.size === keys.length;
  const reordered = sameNames && [...asked.keys()].some((key, i) => key !== keys[i]);
  if (reordered && !UNORDERED.includes(path.join(".")))
    found.push({ path, text: "the same names in another order" });
  return found;
}

function compare(stored: unknown, asked: unknown, path: Path): Difference[] {
  if (isSequence(stored) && isSequence(asked)) return compareSequences(stored, asked, path);
  if (isTable(stored) && isTable(asked)) return compareTables(stored, asked, path);
  if (Object.is(stored, asked)) return [];
  return [{ path, text: `${describe(stored)} in the folder, ${describe(asked)} now` }];
}

/** The back end is left out: shards may run on unlike machines, and each chunk records its own. */
function comparable({ plan: { study, model }, others }: StudyDefinition): object {
  return {
    model: withoutRemarks(model.spec),
    ...study,
    backend: undefined,
    members: { ...study.members, ...Object.fromEntries(others) },
  };
}

export function differences(stored: StudyDefinition, asked: StudyDefinition): Difference[] {
  return compare(comparable(stored), comparable(asked), []);
}
