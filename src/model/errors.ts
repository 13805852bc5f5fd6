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

const LONGEST_SHOWN = 60;
const ELLIPSIS = "...";

/** A user's value as it should appear in a message: quoted if it is text, and never long. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    if (value.length <= LONGEST_SHOWN) return JSON.stringify(value);
    return JSON.stringify(value.slice(0, LONGEST_SHOWN - ELLIPSIS.length) + ELLIPSIS);
  }
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** Such as "1 value" or "2 values". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b, c and 4 more". */
export function listFirst(items: readonly string[], shown: number): string {
  const first = items.slice(0, shown).join(", ");
  return items.length > shown ? `${first} and ${items.length - shown} more` : first;
}

/**
 * ` Did you mean "x"?` for the known name nearest to a misspelt one, or nothing when none is near.
 */
export function suggestion(name: string, known: Iterable<string>): string {
  let nearest: string | undefined;
  // A third of the letters may be wrong, or two in a short name, but never all of them.
  let mostEdits = Math.min(Math.max(2, Math.floor(name.length / 3)), name.length - 1);
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) > mostEdits) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits > mostEdits) continue;
    nearest = candidate;
    mostEdits = edits - 1;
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
