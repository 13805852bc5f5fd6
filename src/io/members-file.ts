// A members file: which of the model's inputs each column of a table stands for.
import { InputError, show, suggestion } from "../model/errors.js";
import { type ModelNames, inputAliases } from "./column-names.js";
import { DecimalMarkCheck, type DecimalMark } from "./decimal-mark.js";
import { findHeader, piecesOf, type Header } from "./header.js";
import { type Role, readColumns } from "./read-columns.js";
import { MEGABYTE, encodingAdvice, fileLabel, readText } from "./text.js";

/** Under the longest string that V8 can hold. */
const MAX_BYTES = 500 * MEGABYTE;

/**
 * What a result calls its index, and what pandas calls an unnamed one that it has read and saved
 * again.
 */
const INDEX_NAME = /^(member|Unnamed: \d+)$/;

export interface MembersOptions {
  /** Columns that must be there and hold numbers, whether or not the model has their names. */
  readonly required?: readonly string[];
  /** Columns to pass over. */
  readonly ignored?: readonly string[];
  /** For a file whose numbers do not show it. */
  readonly decimal?: DecimalMark;
}

export interface Members {
  /** By the name of the parameter or state, in the file's order. */
  readonly inputs: ReadonlyMap<string, Float64Array>;
  /** The required columns that are not among those. */
  readonly others: ReadonlyMap<string, Float64Array>;
  /** Every column that was read, by its name in the header. */
  readonly columns: ReadonlyMap<string, Float64Array>;
  /** What was passed over without being asked, in sentences for the user. */
  readonly notes: readonly string[];
}

/** The role of each name that a header may hold, and undefined for any other. */
type RoleOfName = (name: string) => Role | undefined;

function describeUnknownName(name: string, roleOf: RoleOfName, known: Iterable<string>): string {
  const pieces = piecesOf(name);
  if (pieces.length > 1 && pieces.every((piece) => roleOf(piece) !== undefined))
    return (
      `${show(name)} is several names in one cell. ` +
      "Give each its own, with one delimiter throughout: a comma, a semicolon or a tab."
    );
  // A name in another letter case is only suggested: a column "No" is not the species NO, nor "t"
  // the temperature T.
  const advice =
    encodingAdvice(name) ||
    `${suggestion(name, known)} To pass over a column, name it in --ignore-columns.`;
  return `${show(name)} is not a parameter or state of the model.${advice}`;
}

/** The role of each column, and the position of each that is read, by the input that it gives. */
function assignColumns(
  { names }: Header,
  headerPlace: string,
  roleOf: RoleOfName,
  aliases: ReadonlyMap<string, string>,
): { roles: Role[]; positions: Map<string, number> } {
  const positions = new Map<string, number>();
  const roles = names.map((name, position): Role => {
    if (name === "") return position === 0 ? "index" : "blank";
    const place = `${headerPlace}, column ${position + 1}`;
    const role = roleOf(name);
    if (role === undefined)
      throw new InputError(place, describeUnknownName(name, roleOf, aliases.keys()));
    if (role === "ignored") return role;
    const input = aliases.get(name) ?? name;
    const earlier = positions.get(input);
    if (earlier !== undefined)
      throw new InputError(
        place,
        `${show(name)} repeats column ${earlier + 1} (${names[earlier]}). Keep one of the two.`,
      );
    positions.set(input, position);
    return role;
  });
  if (positions.size === 0)
    throw new InputError(headerPlace, "no column is a parameter or state of the model.");
  return { roles, positions };
}

function notesOn(text: string, file: string, header: Header, roles: readonly Role[]): string[] {
  const notes: string[] = [];
  const linesAbove = text.split("\n", header.row - 1);
  if (linesAbove.some((line) => line.trim() !== ""))
    notes.push(`${file}: the header is row ${header.row}; the text above it was passed over.`);
  if (roles[0] === "index")
    notes.push(`${file}: the first column has no name, and was passed over as an index.`);
  return notes;
}

export function parseMembers(
  text: string,
  file: string,
  model: ModelNames,
  options: MembersOptions = {},
): Members {
  const { required = [], ignored = [], decimal } = options;
  const aliases = inputAliases(model);
  const roleOf: RoleOfName = (name) => {
    if (required.includes(name)) return "numbers";
    if (ignored.includes(name)) return "ignored";
    if (aliases.has(name)) return "numbers";
    return INDEX_NAME.test(name) ? "ignored" : undefined;
  };
  const header = findHeader(text, file, (name) => roleOf(name) !== undefined);
  const headerPlace = `${file}, row ${header.row}`;

  const missing = required.find((name) => !header.names.includes(name));
  if (missing !== undefined)
    throw new InputError(
      headerPlace,
      `there is no column ${show(missing)}.${suggestion(missing, header.names)}`,
    );

  const { roles, positions } = assignColumns(header, headerPlace, roleOf, aliases);
  const marks = new DecimalMarkCheck(header.delimiter, decimal);
  const values = readColumns(text, file, header, roles, marks);
  if (values[roles.indexOf("numbers")].length === 0)
    throw new InputError(headerPlace, "there are no members below the header.");

  const inputs = new Map<string, Float64Array>();
  const others = new Map<string, Float64Array>();
  const columns = new Map<string, Float64Array>();
  for (const [name, position] of positions) {
    if (aliases.has(name)) inputs.set(name, values[position]);
    else others.set(name, values[position]);
    columns.set(header.names[position], values[position]);
  }
  return { inputs, others, columns, notes: notesOn(text, file, header, roles) };
}

export async function readMembers(
  path: string,
  model: ModelNames,
  options?: MembersOptions,
): Promise<Members> {
  return parseMembers(await readText(path, MAX_BYTES), fileLabel(path), model, options);
}
