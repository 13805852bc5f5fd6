// The one message that lists every name which a mechanism uses and nothing defines.
import { InputError, suggestion } from "../errors.js";
import { MechanismError, label, type Place } from "./excerpt.js";

export interface UndefinedName {
  /** That of a function ends in (). */
  readonly name: string;
  /** Its first use: in a file of the mechanism, or at a key of the model. */
  readonly place: Place | string;
}

/**
 * A message lists this many undefined names. The full Master Chemical Mechanism without its rates
 * has fewer.
 */
const MOST_LISTED = 200;

const ADVICE_ON_VALUES =
  ' Values go in an #INLINE block, or in the "parameters" or "definitions" of a JSON model ' +
  'that names this "mechanism".';
const ADVICE_ON_FUNCTIONS =
  " A function of the mechanism's own cannot be called: write its formula in its place.";

const isFunction = ({ name }: UndefinedName): boolean => name.endsWith("()");

function listOf(missing: readonly UndefinedName[]): string {
  const first = missing[0].place;
  const where = (place: Place | string): string => {
    if (typeof place === "string") return place;
    const isInSameFile = typeof first !== "string" && place.file === first.file;
    return isInSameFile ? `line ${place.line}` : label(place);
  };
  const items = missing.slice(0, MOST_LISTED).map(({ name, place }) => `${name} (${where(place)})`);
  if (missing.length > MOST_LISTED) items.push("...");
  return items.join(", ");
}

/** The fault lies at the first of the names. `known` are those that it may be a misspelling of. */
export function undefinedNamesError(
  missing: readonly UndefinedName[],
  known: readonly string[],
): InputError {
  const [{ name, place }] = missing;
  let reason =
    missing.length === 1
      ? `${name} is not defined.${suggestion(name, known)}`
      : `${missing.length} names are not defined: ${listOf(missing)}.`;
  if (!missing.every(isFunction)) reason += ADVICE_ON_VALUES;
  if (missing.some(isFunction)) reason += ADVICE_ON_FUNCTIONS;
  return typeof place === "string"
    ? new InputError(place, reason)
    : new MechanismError(place, reason);
}
