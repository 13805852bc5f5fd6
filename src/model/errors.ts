import { distance } from "fastest-levenshtein";

/** A model, option or file that cannot be used. The message names the place and the cause. */
export class InputError extends Error {
  override name = "InputError";

  constructor(
    /** Where the fault lies, such as `derivatives.B` or `rtol`. */
    readonly place: string,
    /** What is wrong there. */
    readonly reason: string,
  ) {
    super(`${place}: ${reason}`);
  }
}

/** A user's value as it should appear in a message: quoted if it is text, and never long. */
export function show(value: unknown): string {
  if (typeof value === "string")
    return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** ` Did you mean "x"?` for the known name nearest to a misspelt one, or nothing when none is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  let nearest: string | undefined;
  let least = Math.min(Math.max(2, Math.floor(name.length / 3)) + 1, name.length);
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? "" : ` Did you mean ${show(nearest)}?`;
}

/** Refuses the keys of an object that are not among the known ones. */
export function rejectUnknownKeys(
  object: object,
  known: readonly string[] | ReadonlySet<string>,
  place: string,
  kind: string,
): void {
  const allowed = known instanceof Set ? known : new Set(known);
  for (const key of Object.keys(object)) {
    if (!allowed.has(key))
      throw new InputError(place, `${show(key)} is not ${kind}.${suggestion(key, known)}`);
  }
}
