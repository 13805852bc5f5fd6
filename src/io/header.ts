// Finds a table's header below whatever a person or a program put above it, and with it the
// delimiter.
import Papa from "papaparse";
import { InputError } from "../model/errors.js";
import { parseLocalNumber } from "./parse-number.js";

/**
 * In order of precedence: a comma beside semicolons is a decimal mark, and a blank beside either is
 * padding.
 */
const DELIMITERS = [";", ",", "\t", " "] as const;
export type Delimiter = (typeof DELIMITERS)[number];

/** How far down the header may be. */
const MAX_HEADER_ROW = 1000;

export interface Header {
  /** Its line in the file, from 1. */
  readonly row: number;
  /** The offset of the line after it. */
  readonly end: number;
  /** A header of one name has none. */
  readonly delimiter: Delimiter | undefined;
  readonly names: readonly string[];
}

/** Where blanks are the delimiter, a run of them is one, and those around a row are none. */
export function collapseBlanks(text: string): string {
  return text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "");
}

/**
 * A cell without padding, and without the quotes that the CSV parser leaves on when a blank comes
 * before them.
 */
export function cleanCell(cell: string): string {
  const text = cell.trim();
  return text.length > 1 && text.startsWith('"') && text.endsWith('"')
    ? text.slice(1, -1).trim()
    : text;
}

export function splitLine(line: string): Pick<Header, "delimiter" | "names"> {
  const unquoted = line.replace(/"[^"]*"/g, "x");
  const delimiter = DELIMITERS.find((candidate) =>
    (candidate === " " ? unquoted.trim() : unquoted).includes(candidate),
  );
  const [cells = []] = Papa.parse<string[]>(delimiter === " " ? collapseBlanks(line) : line, {
    delimiter: delimiter ?? ",",
    newline: "\n",
  }).data;
  return { delimiter, names: cells.map(cleanCell) };
}

/** The words of a line, however they are delimited or quoted. */
export function piecesOf(line: string): string[] {
  return line.match(/[^\s,;|"]+/g) ?? [line];
}

/** The first lines of a text. `end` is the offset of the line after each. */
function* firstLines(text: string): Generator<{ line: string; row: number; end: number }> {
  let start = 0;
  for (let row = 1; row <= MAX_HEADER_ROW && start < text.length; row++) {
    const lineEnd = text.indexOf("\n", start);
    const line = text.slice(start, lineEnd === -1 ? undefined : lineEnd);
    start += line.length + 1;
    yield { line, row, end: start };
  }
}

const isNumber = (text: string): boolean => parseLocalNumber(text) !== undefined;

/** The first line that holds all of some names, if there is one. It may be a comment. */
export function findHeaderWith(text: string, wanted: readonly string[]): Header | undefined {
  for (const { line, row, end } of firstLines(text)) {
    const header = { row, end, ...splitLine(line.replace(/^#/, "")) };
    if (wanted.every((name) => header.names.includes(name))) return header;
  }
  return undefined;
}

/** The names in the line that comes before the first with a number in it. */
export function likelyNames(text: string): readonly string[] {
  let names: readonly string[] = [];
  for (const { line } of firstLines(text)) {
    const cells = splitLine(line).names.filter((name) => name !== "");
    if (cells.some(isNumber)) break;
    if (cells.length > 0) names = cells;
  }
  return names;
}

/**
 * The first line that holds only known names. Failing that, the line that was most likely meant, so
 * that the caller can say which name is wrong. The search ends at the first row of numbers: data
 * are never passed over as a title.
 */
export function findHeader(text: string, file: string, isKnown: (name: string) => boolean): Header {
  let likeliest: Header | undefined;
  let bestScore = 0;
  for (const { line, row, end } of firstLines(text)) {
    // NumPy writes its header as a comment.
    const commented = line.startsWith("#") && !isKnown("#");
    const header = { row, end, ...splitLine(commented ? line.slice(1) : line) };
    const filled = header.names.filter((name) => name !== "");
    if (filled.length === 0) continue;

    const knownShare = filled.filter(isKnown).length / filled.length;
    if (!commented) {
      if (knownShare === 1) return header;
      const isData = filled.every(isNumber);
      if (isData && !likeliest)
        throw new InputError(
          `${file}, row ${row}`,
          "these numbers have no header above them. " +
            "Add a row that names each column's parameter or state.",
        );
      // A row of numbers may also have a delimiter that is not one of ours, or be quoted as a
      // whole.
      if (likeliest && (isData || piecesOf(line).every(isNumber))) break;
    }

    // A title may mention a name, so a few known words count for nothing, and the line nearest to
    // the data wins.
    const hasNumbers = filled.some(isNumber);
    const mostlyKnown = knownShare > 0.5 || (knownShare === 0.5 && !hasNumbers);
    const score = mostlyKnown ? knownShare : 0;
    const mayBeHeader = mostlyKnown || !hasNumbers || !likeliest;
    if (mayBeHeader && score >= bestScore) {
      likeliest = header;
      bestScore = score;
    }
  }
  if (likeliest) return likeliest;
  const fault = /[^\s,;]/.test(text)
    ? `there is no header in the first ${MAX_HEADER_ROW} rows`
    : "the file is empty";
  throw new InputError(
    file,
    `${fault}. It needs a header of parameter or state names, and a row for each member.`,
  );
}
