// The one message that lists every name which a mechanism uses and nothing defines.
import { InputError, suggestion } from "../errors.js";
import { label, type MechanismError, type Place } from "./excerpt.js";

export interface UndefinedName {
  readonly name: string;
  /** Its first use: in a file of the mechanism, or at a key of the model. */
  readonly place: Place | string;
  /** For a function. */
  readonly parameters?: readonly string[];
  /** For a function that the mechanism defines: what keeps it from being translated. */
  readonly fault?: MechanismError;
}

interface Context {
  /** The names that an undefined one may be a misspelling of. */
  readonly known: readonly string[];
  /** The rates that would be supplied from `zenith`. */
  readonly photolysis: readonly string[];
  /** Species that nothing changes, and that have no value. */
  readonly unsetSpecies: readonly string[];
}

/** The keys that a JSON model needs in each of its sections. */
export type Blanks = Readonly<Record<"parameters" | "definitions" | "functions", string[]>>;

const ADVICE_ON_VALUES =
  'Values go in the "parameters" or "definitions" of a JSON model that names this "mechanism".';
const ADVICE_ON_FUNCTIONS =
  'Functions go in its "functions", or in a Fortran file that is listed in its "mechanism".';

function nameOf({ name, parameters }: UndefinedName): string {
  return parameters ? `${name}()` : name;
}

function listOf(missing: readonly UndefinedName[]): string {
  const first = missing[0].place;
  const where = (place: Place | string): string => {
    if (typeof place === "string") return place;
    const isInSameFile = typeof first !== "string" && place.file === first.file;
    return isInSameFile ? `line ${place.line}` : label(place);
  };
  return missing.map((each) => `${nameOf(each)} (${where(each.place)})`).join(", ");
}

function reasonFor(missing: readonly UndefinedName[], context: Context): string {
  const { known, photolysis, unsetSpecies } = context;
  const [first] = missing;
  const lines = [
    missing.length === 1
      ? `${nameOf(first)} is not defined.${first.parameters ? "" : suggestion(first.name, known)}`
      : `${missing.length} names are not defined: ${listOf(missing)}.`,
  ];
  if (photolysis.length > 0 && missing.some(({ name }) => name === "zenith"))
    lines.push(
      "zenith is the sun's zenith angle in radians, such as solarZenith(t, 51.5, -0.1, 172). " +
        `It gives the Master Chemical Mechanism's ${photolysis.join(", ")}. ` +
        "For other rates, define those instead.",
    );
  for (const { name, fault } of missing)
    if (fault) lines.push(`The mechanism's ${name} cannot be translated: ${fault.message}`);
  if (unsetSpecies.length > 0)
    lines.push(`These species also need values, or they stay 0: ${unsetSpecies.join(", ")}.`);
  const hasFunctions = missing.some(({ parameters }) => parameters);
  lines.push(hasFunctions ? `${ADVICE_ON_VALUES} ${ADVICE_ON_FUNCTIONS}` : ADVICE_ON_VALUES);
  return lines.join("\n");
}

/** What follows the time of day is a definition, and all else a parameter that can be varied. */
function blanksFor(missing: readonly UndefinedName[], { unsetSpecies }: Context): Blanks {
  const blanks: Blanks = { parameters: [...unsetSpecies], definitions: [], functions: [] };
  for (const { name, parameters } of missing) {
    if (parameters) blanks.functions.push(`${name}(${parameters.join(", ")})`);
    else if (/^(?:zenith$|j_|jx_|photol_)/i.test(name)) blanks.definitions.push(name);
    else blanks.parameters.push(name);
  }
  return blanks;
}

/** The fault lies at the first of the names. */
export class UndefinedNamesError extends InputError {
  readonly blanks: Blanks;
  /** Whether its place is a key of the model, and not a line of the mechanism. */
  readonly isInModel: boolean;

  constructor(missing: readonly UndefinedName[], context: Context) {
    const [{ place }] = missing;
    super(typeof place === "string" ? place : label(place), reasonFor(missing, context));
    this.blanks = blanksFor(missing, context);
    this.isInModel = typeof place === "string";
  }
}
