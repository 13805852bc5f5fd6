// SALib's parameter file: on each line a name, two numbers, and perhaps a group and a distribution.
import { InputError, show, suggestion } from "../model/errors.js";
import { FAMILIES } from "../uq/distributions.js";
import { parseLaw } from "../uq/vary.js";
import { type DecimalMark, DecimalMarkCheck } from "./decimal-mark.js";
import { splitLine, type Delimiter } from "./header.js";
import { parseLocalNumber } from "./parse-number.js";
import { MEGABYTE, encodingAdvice, fileLabel, readText } from "./text.js";

const MAX_BYTES = 10 * MEGABYTE;

const FORM = "Write a name, two numbers, and perhaps a group and a distribution.";

/**
 * What SALib's names mean, with the line's two numbers. Its triangle starts at 0, and peaks at a
 * share of its width.
 */
const LAWS: ReadonlyMap<string, (a: number, b: number) => string> = new Map([
  ["unif", (low, high) => `uniform(${low},${high})`],
  ["logunif", (low, high) => `loguniform(${low},${high})`],
  ["norm", (mean, sd) => `normal(${mean},${sd})`],
  ["lognorm", (mu, sigma) => `lognormal(${mu},${sigma})`],
  ["triang", (high, share) => `triangular(0,${share * high},${high})`],
]);

const LAW_NAMES = [...LAWS.keys()].join(", ");

/** Where each cell stands in a line, counted from 1 as in messages. */
const COLUMN = { firstNumber: 2, secondNumber: 3, group: 4, distribution: 5 } as const;

const TRAILING_COMMENT = /(^|\s)#(\s.*|$)/;

/** By SALib's name or by that of --vary, in any letter case. */
function namesDistribution(cell: string): boolean {
  const word = cell.toLowerCase();
  return LAWS.has(word) || FAMILIES.has(word) || word === "truncnorm";
}

export interface VaryLine {
  readonly name: string;
  readonly law: string;
  readonly group: string | undefined;
}

export interface VaryFile {
  readonly lines: readonly VaryLine[];
  /** What was passed over, in sentences for the user. */
  readonly notes: readonly string[];
}

/**
 * A line that starts with no known name and has no pair of numbers is a heading, whatever its
 * delimiter, and not a mistyped input.
 */
function isHeading(line: string, names: ReadonlyMap<string, string>): boolean {
  const words = line.split(/[\s,;"]+/).filter((word) => word !== "");
  const numbers = words.filter((word) => parseLocalNumber(word) !== undefined);
  return !names.has(words[0]?.split("=")[0]) && numbers.length < 2;
}

/** The cells of a line, without its comment and without empty cells at its end. */
function cellsOf(line: string): { cells: string[]; delimiter: Delimiter | undefined } {
  // Files typed by hand mix tabs and blanks. A cell left empty between tabs is caught later, by
  // what moves into its place.
  const { delimiter, names } = splitLine(line.replace(TRAILING_COMMENT, "").replaceAll("\t", " "));
  const filled = names.findLastIndex((cell) => cell !== "") + 1;
  return { cells: names.slice(0, filled), delimiter };
}

function readNumber(cell: string, place: string, marks: DecimalMarkCheck): number {
  const value = parseLocalNumber(cell);
  if (value === undefined) throw new InputError(place, `${show(cell)} is not a number.`);
  marks.see(cell, () => place);
  return value;
}

/**
 * SALib would take a distribution or a third number for a group's name, and sample something else
 * than was meant.
 */
function checkIsGroup(
  cell: string,
  distribution: string,
  delimiter: Delimiter | undefined,
  place: string,
): void {
  if (distribution === "" && namesDistribution(cell)) {
    const law = LAWS.has(cell.toLowerCase()) ? show(cell) : `one of ${LAW_NAMES}`;
    throw new InputError(place, `this column is the group. Write NA here, and ${law} after it.`);
  }
  // Groups may be numbered. But before a distribution the number may be meant for that, and after a
  // comma it may be decimals.
  const isGroupNumber = /^\d+$/.test(cell) && distribution === "" && delimiter !== ",";
  if (parseLocalNumber(cell) !== undefined && !isGroupNumber)
    throw new InputError(
      place,
      `the group ${show(cell)} looks like a third number. ` +
        `${FORM} Start a group's name with a letter.`,
    );
}

function readGroup(cell: string, input: string, place: string): string | undefined {
  const advice = encodingAdvice(cell);
  if (advice) throw new InputError(place, `${show(cell)} cannot be read.${advice}`);
  if (cell === "" || cell === "NA") return undefined;
  if (input.includes("*"))
    throw new InputError(place, "a pattern cannot have a group. List its inputs.");
  return cell;
}

/** `name low high share [group] triang`, as SALib now has it. */
function isWholeTriangle(cells: readonly string[]): boolean {
  const hasThirdNumber = parseLocalNumber(cells[COLUMN.group - 1] ?? "") !== undefined;
  const hasLength =
    cells.length === COLUMN.distribution || cells.length === COLUMN.distribution + 1;
  return hasThirdNumber && hasLength && cells.at(-1)?.toLowerCase() === "triang";
}

function readWholeTriangle(
  name: string,
  cells: readonly string[],
  place: string,
  marks: DecimalMarkCheck,
): VaryLine {
  const placeOf = (column: number): string => `${place}, column ${column}`;
  const [low, high, share] = [COLUMN.firstNumber, COLUMN.secondNumber, COLUMN.group].map((column) =>
    readNumber(cells[column - 1], placeOf(column), marks),
  );
  if (!(share >= 0 && share <= 1))
    throw new InputError(
      placeOf(COLUMN.group),
      `the third number is the mode as a share of the way from low to high, so from 0 to 1, but is ${share}.`,
    );
  const law = `triangular(${low},${Math.min(low + share * (high - low), high)},${high})`;
  parseLaw(law, place);
  const [group = ""] = cells.slice(COLUMN.group, -1);
  return { name, law, group: readGroup(group, name, placeOf(COLUMN.group + 1)) };
}

/** Reads what follows the name of an input. */
function readLawAndGroup(
  name: string,
  { cells, delimiter }: ReturnType<typeof cellsOf>,
  place: string,
  marks: DecimalMarkCheck,
): VaryLine {
  if (isWholeTriangle(cells)) return readWholeTriangle(name, cells, place, marks);
  const cellIn = (column: number): string => cells[column - 1] ?? "";
  const placeOf = (column: number): string => `${place}, column ${column}`;
  const first = readNumber(cellIn(COLUMN.firstNumber), placeOf(COLUMN.firstNumber), marks);
  const second = readNumber(cellIn(COLUMN.secondNumber), placeOf(COLUMN.secondNumber), marks);
  const group = cellIn(COLUMN.group);
  const distribution = cellIn(COLUMN.distribution);
  checkIsGroup(group, distribution, delimiter, placeOf(COLUMN.group));

  const writeLaw = LAWS.get(distribution.toLowerCase() || "unif");
  if (!writeLaw)
    throw new InputError(
      placeOf(COLUMN.distribution),
      `${show(distribution)} is not one of ${LAW_NAMES}. Give other distributions with --vary.`,
    );
  const law = writeLaw(first, second);
  // The study parses it again, but could not name the row of a fault.
  parseLaw(law, place);
  return { name, law, group: readGroup(group, name, placeOf(COLUMN.group)) };
}

/** `names` takes each name that an input may be given by to the input. */
export function parseVaryFile(
  text: string,
  file: string,
  names: ReadonlyMap<string, string>,
  decimal?: DecimalMark,
): VaryFile {
  const lines: VaryLine[] = [];
  const notes: string[] = [];
  const rowOf = new Map<string, number>();
  let marks: DecimalMarkCheck | undefined;

  for (const [index, line] of text.split("\n").entries()) {
    const row = index + 1;
    const place = `${file}, row ${row}`;
    const { cells, delimiter } = cellsOf(line);
    if (cells.length === 0 || cells[0].startsWith("#")) continue;
    const [given] = cells;
    const name = names.get(given) ?? (given.includes("*") ? given : undefined);
    if (lines.length === 0 && name === undefined && isHeading(line, names)) {
      notes.push(`${place} was passed over as a heading.`);
      continue;
    }
    const isTooLong = cells.length > COLUMN.distribution && !isWholeTriangle(cells);
    if (cells.length < COLUMN.secondNumber || isTooLong) {
      const count = `${cells.length} ${cells.length === 1 ? "cell" : "cells"}`;
      throw new InputError(place, `${show(line.trim())} has ${count}. ${FORM}`);
    }
    if (name === undefined) {
      const advice = encodingAdvice(given) || suggestion(given, names.keys());
      throw new InputError(
        place,
        `${show(given)} is not a parameter, a state or a multiplier of the model.${advice}`,
      );
    }
    if (rowOf.has(name))
      throw new InputError(
        place,
        `${show(given)} repeats row ${rowOf.get(name)}. Keep one of the two.`,
      );
    rowOf.set(name, row);
    marks ??= new DecimalMarkCheck(delimiter, decimal);
    lines.push(readLawAndGroup(name, { cells, delimiter }, place, marks));
  }
  if (lines.length === 0) throw new InputError(file, `there is no input in this file. ${FORM}`);
  marks?.finish();
  return { lines, notes };
}

export async function readVaryFile(
  path: string,
  names: ReadonlyMap<string, string>,
  decimal?: DecimalMark,
): Promise<VaryFile> {
  return parseVaryFile(await readText(path, MAX_BYTES), fileLabel(path), names, decimal);
}
