// Reads the rows below a header into columns of numbers.
import Papa from "papaparse";
import { InputError, show } from "../model/errors.js";
import type { DecimalMarkCheck } from "./decimal-mark.js";
import { type Header, cleanCell, collapseBlanks } from "./header.js";
import { parseLocalNumber } from "./parse-number.js";
import { encodingAdvice, positionOf } from "./text.js";

/** Gives a cell's value. `asNumber` reads it as any number is read, and `place` names it. */
export type CellReader = (cell: string, asNumber: () => number, place: () => string) => number;

/** What a column holds: values to read; anything, to pass over; the rows' labels; or nothing. */
export type Role = "numbers" | CellReader | "ignored" | "index" | "blank";

/**
 * The blank after the mark tells a comment from a spreadsheet's `#N/A`, which must not drop a
 * member silently.
 */
const COMMENT = /^#(\s|$)/;

/** A number such as `1,234,567.8` or `1 234`. */
const GROUPED_DIGITS = /^[+-]?\d{1,3}([.,' \u00a0\u202f]\d{3})+([.,]\d+)?$/;

/**
 * The values of each column, in the header's order. Those that are not read are empty.
 */
export function readColumns(
  text: string,
  file: string,
  header: Header,
  roles: readonly Role[],
  marks: DecimalMarkCheck,
): Float64Array[] {
  const body =
    header.delimiter === " " ? collapseBlanks(text.slice(header.end)) : text.slice(header.end);
  const columns = roles.map((): number[] => []);
  const width = roles.findLastIndex((role) => role !== "blank") + 1;
  // Where the reader is. It is put into words only for a message.
  let rowStart = 0;
  let rowEnd = 0;
  let column = 0;

  const rowPlace = (): string => `${file}, row ${header.row + positionOf(body, rowStart).line}`;
  const cellPlace = (): string => {
    const name = header.names[column];
    return `${rowPlace()}, column ${column + 1}${name ? ` (${name})` : ""}`;
  };
  const rowText = (): string => body.slice(rowStart, rowEnd).trim();

  function cellCountError(count: number): InputError {
    const advice =
      header.delimiter === "," && count > width
        ? " With decimal commas, separate the cells by semicolons."
        : "";
    return new InputError(
      rowPlace(),
      `${show(rowText())} has ${count} ${count === 1 ? "cell" : "cells"}, ` +
        `but the header has ${width}.${advice}`,
    );
  }

  function readNumber(cell: string): number {
    const value = parseLocalNumber(cell);
    if (value !== undefined) {
      marks.see(cell, cellPlace);
      return value;
    }
    if (cell === "")
      throw new InputError(cellPlace(), "the cell is empty. Give it a number, or remove the row.");
    const advice = GROUPED_DIGITS.test(cell)
      ? " Write numbers without grouping their digits."
      : encodingAdvice(cell);
    throw new InputError(cellPlace(), `${show(cell)} is not a number.${advice}`);
  }

  /** A column without a name must not hide an input whose name was left out. */
  function checkUnnamed(cell: string, role: Role): void {
    const isLabel =
      role === "index" && (/^\d+$/.test(cell) || parseLocalNumber(cell) === undefined);
    if (cell !== "" && !isLabel)
      throw new InputError(
        cellPlace(),
        `${show(cell)} is in a column without a name. Name the column, or remove it.`,
      );
  }

  function readRow(cells: string[]): void {
    const filled = cells.findLastIndex((cell) => cell !== "") + 1;
    // A lone "" is how programs write the empty cell of a table with one column.
    if (filled === 0 && rowText() !== '""') return;
    if (cells.length < width || filled > roles.length) throw cellCountError(cells.length);
    for (column = 0; column < roles.length && column < cells.length; column++) {
      const role = roles[column];
      const cell = cells[column];
      if (role === "numbers") columns[column].push(readNumber(cell));
      else if (typeof role === "function")
        columns[column].push(role(cell, () => readNumber(cell), cellPlace));
      else if (role !== "ignored") checkUnnamed(cell, role);
    }
  }

  Papa.parse<string[]>(body, {
    // Under a lone name, a comma may be a decimal mark, so it must stay in its cell.
    delimiter: header.delimiter ?? ";",
    newline: "\n",
    // The fast mode would first make a string of every line.
    fastMode: false,
    step({ data, errors, meta }) {
      rowStart = rowEnd;
      rowEnd = meta.cursor;
      if (errors.length > 0)
        throw new InputError(
          rowPlace(),
          "a quotation mark is not closed, or text follows the closing one.",
        );
      if (!COMMENT.test(body.slice(rowStart, rowStart + 2))) readRow(data.map(cleanCell));
    },
  });
  marks.finish();
  return columns.map((values) => Float64Array.from(values));
}
