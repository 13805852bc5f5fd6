// A model's table, from two columns of a CSV file.
import { checkObject, checkText } from "../model/check.js";
import { InputError, counted, show, suggestion } from "../model/errors.js";
import { DecimalMarkCheck, type DecimalMark } from "./decimal-mark.js";
import { findHeaderWith, likelyNames, type Header } from "./header.js";
import { looksLikeIsoDate, parseIsoDate, type Moment } from "./iso-date.js";
import { readColumns, type CellReader, type Role } from "./read-columns.js";
import { encodingAdvice } from "./text.js";

/** How people and programs write a value that is missing. */
const GAP = /^(|NA|N\/A|#N\/A|NaN|null|None)$/i;
/** Such as 31/12/2024 or 31.12.24, whose order differs from land to land. */
const LOCAL_DATE = /^\d+([./-])\d+\1\d+/;

export interface Series {
  readonly x: number[];
  readonly y: number[];
  /** In sentences for the user. */
  readonly notes: string[];
}

/** The names of the two columns. */
export interface Columns {
  readonly x: string;
  readonly y: string;
  readonly decimal?: DecimalMark;
}

function finite(asNumber: () => number, place: () => string): number {
  const value = asNumber();
  if (!Number.isFinite(value)) throw new InputError(place(), `must be finite, but is ${value}.`);
  return value;
}

/** Reads numbers, or dates as seconds from the first one's midnight. Either must rise. */
function axisReader(): CellReader {
  let first: Moment | undefined;
  let last: { cell: string; value: number } | undefined;

  function secondsOf(cell: string, place: () => string): number {
    const moment = parseIsoDate(cell);
    if (!moment)
      throw new InputError(place(), `${show(cell)} is not a date such as 2024-06-30 14:05:00.`);
    if (last && !first)
      throw new InputError(place(), `${show(cell)} is a date, but the rows above have numbers.`);
    first ??= moment;
    if (moment.hasZone !== first.hasZone)
      throw new InputError(place(), "either every date must have a time zone, or none.");
    return moment.midnight - first.midnight + moment.sinceMidnight;
  }

  return (cell, asNumber, place) => {
    const isDate = first !== undefined || looksLikeIsoDate(cell) || LOCAL_DATE.test(cell);
    const value = isDate ? secondsOf(cell, place) : finite(asNumber, place);
    if (last && value <= last.value) {
      const fault = value === last.value ? "repeats" : "comes before";
      throw new InputError(
        place(),
        `${show(cell)} ${fault} ${show(last.cell)} of the row above. This column must rise.`,
      );
    }
    last = { cell, value };
    return value;
  };
}

const readValue: CellReader = (cell, asNumber, place) =>
  GAP.test(cell) ? NaN : finite(asNumber, place);

function headerOf(text: string, file: string, { x, y }: Columns): Header {
  const header = findHeaderWith(text, [x, y]);
  if (!header) {
    const names = likelyNames(text);
    const missing = names.includes(x) ? y : x;
    const advice = encodingAdvice(names.join()) || suggestion(missing, names);
    throw new InputError(file, `there is no column ${show(missing)}.${advice}`);
  }
  const twice = [x, y].find(
    (name) => header.names.indexOf(name) !== header.names.lastIndexOf(name),
  );
  if (twice !== undefined)
    throw new InputError(`${file}, row ${header.row}`, `two columns are named ${show(twice)}.`);
  return header;
}

function notesOnGaps(column: string, values: Float64Array): string[] {
  const first = values.findIndex(Number.isFinite);
  const last = values.findLastIndex(Number.isFinite);
  const inner = values.subarray(first, last).filter(Number.isNaN).length;
  const outer = first + (values.length - 1 - last);
  return [
    ...(inner > 0
      ? [`${column} has no value in ${counted(inner, "row")}, which the table bridges.`]
      : []),
    ...(outer > 0
      ? [`${column} has no value in ${counted(outer, "row")} at its ends, so the table is shorter.`]
      : []),
  ];
}

export function parseSeries(text: string, file: string, columns: Columns): Series {
  const header = headerOf(text, file, columns);
  const roles = header.names.map((name, position): Role => {
    if (name === columns.x) return axisReader();
    if (name === columns.y) return readValue;
    return name === "" && position > 0 ? "blank" : "ignored";
  });
  const howToDeclare = (mark: DecimalMark): string => `give the table "decimal": "${mark}"`;
  const marks = new DecimalMarkCheck(header.delimiter, columns.decimal, howToDeclare);
  const values = readColumns(text, file, header, roles, marks);
  const [x, y] = [columns.x, columns.y].map((name) => values[header.names.indexOf(name)]);
  const isGiven = (_: number, row: number): boolean => !Number.isNaN(y[row]);
  const series = { x: [...x].filter(isGiven), y: [...y].filter(isGiven) };
  const column = `${file}: the column ${show(columns.y)}`;
  if (series.x.length < 2)
    throw new InputError(
      file,
      `the column ${show(columns.y)} has ${counted(series.x.length, "value")}, and a table needs two.`,
    );
  return { ...series, notes: notesOnGaps(column, y) };
}

function columnsOf({ x, y, decimal }: Readonly<Record<string, unknown>>, place: string): Columns {
  for (const [key, name] of Object.entries({ x, y })) {
    if (typeof name !== "string")
      throw new InputError(
        `${place}.${key}`,
        `must name a column of the file, but is ${show(name)}.`,
      );
  }
  if (x === y) throw new InputError(`${place}.y`, 'must name another column than "x" does.');
  if (decimal !== undefined && decimal !== "point" && decimal !== "comma")
    throw new InputError(
      `${place}.decimal`,
      `must be "point" or "comma", but is ${show(decimal)}.`,
    );
  return { x: x as string, y: y as string, decimal };
}

/** A fault within a table's file, which has its own place. */
export class TableFileError extends InputError {}

/** The same tables, each with its points in place of any file. `read` gives a file's text. */
export function withTablesRead(
  tables: unknown,
  read: (name: string) => string | undefined,
  onNote: (note: string) => void,
): Record<string, unknown> {
  const entries = Object.entries(checkObject(tables, "tables")).map(([name, table]) => {
    const place = `tables.${name}`;
    const { file: given, decimal, ...rest } = checkObject(table, place);
    if (given === undefined) return [name, table];
    const file = checkText(given, `${place}.file`);
    const columns = columnsOf({ ...rest, decimal }, place);
    const text = read(file);
    if (text === undefined)
      throw new InputError(`${place}.file`, `there is no file ${show(file)}.`);
    try {
      const { x, y, notes } = parseSeries(text, file, columns);
      for (const note of notes) onNote(note);
      return [name, { ...rest, x, y }];
    } catch (error) {
      throw error instanceof InputError ? new TableFileError(error.place, error.reason) : error;
    }
  });
  return Object.fromEntries(entries);
}
