// What tells one study from another, in terms that the user can act on.
import { show } from "../model/errors.js";
import type { StudyDefinition } from "./manifest.js";

export interface Difference {
  /** The keys that lead to it: an option of the study or `model`, and then names. */
  readonly path: readonly string[];
  readonly text: string;
}

/** Tables whose order changes no member and no column. Elsewhere it picks a sampler's dimension, or a column's place. */
const UNORDERED = ["", "model", "set", "atol", "groups"];

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !isSequence(value);
const isSequence = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);
const describe = (value: unknown): string =>
  value === undefined ? "not given" : Object.is(value, -0) ? "-0" : show(value);

function* compare(there: unknown, here: unknown, path: readonly string[]): Generator<Difference> {
  if (isSequence(there) && isSequence(here)) {
    if (there.length !== here.length)
      return yield { path, text: `${there.length} values in the folder, ${here.length} now` };
    for (let i = 0; i < there.length; i++) {
      if (Object.is(there[i], here[i])) continue;
      // One example is enough for a column of a million.
      for (const difference of compare(there[i], here[i], [...path, `value ${i + 1}`]))
        return yield difference;
    }
  } else if (isTable(there) && isTable(here)) {
    const [a, b] = [there, here].map(
      (table) => new Map(Object.entries(table).filter(([, value]) => value !== undefined)),
    );
    const keys = new Set([...a.keys(), ...b.keys()]);
    for (const key of keys) yield* compare(a.get(key), b.get(key), [...path, key]);
    const reordered =
      a.size === keys.size &&
      b.size === keys.size &&
      JSON.stringify([...a.keys()]) !== JSON.stringify([...b.keys()]);
    if (reordered && !UNORDERED.includes(path.join(".")))
      yield { path, text: "the same names in another order" };
  } else if (!Object.is(there, here)) {
    yield { path, text: `${describe(there)} in the folder, ${describe(here)} now` };
  }
}

/** The back end is left out: shards may run on unlike machines, and each chunk records its own. */
function comparable({ plan: { study, model }, others }: StudyDefinition): object {
  return {
    model: model.spec,
    ...study,
    backend: undefined,
    members: { ...study.members, ...Object.fromEntries(others) },
  };
}

export function differences(stored: StudyDefinition, asked: StudyDefinition): Difference[] {
  return [...compare(comparable(stored), comparable(asked), [])];
}
