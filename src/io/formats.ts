// Chooses a file's format by its extension.
import { extname } from "node:path";
import { InputError } from "../model/errors.js";
import type { Chunk } from "../uq/types.js";
import type { ArrowFormat } from "./arrow.js";
import type { Pieces } from "./replace-file.js";
import { resultCsv } from "./result-csv.js";
import type { ResultTable } from "./result-table.js";
import { type Table, tableCsv } from "./study-tables.js";

export type Format = "csv" | ArrowFormat;

const ARROW: Readonly<Record<string, ArrowFormat | undefined>> = {
  ".arrow": "arrow",
  ".feather": "arrow",
  ".ipc": "arrow",
  ".arrows": "arrows",
};

/** CSV under one of these names would mislead whoever opens it. */
const NOT_WRITTEN =
  /^\.(tsv|parquet|xlsx?|ods|h5|hdf5|nc|mat|np[yz]|pkl|gz|bz2|xz|zst|zip|jsonl?|html?|pdf|png|svg)$/;

/** The same for a report, which is HTML. */
const NOT_A_PAGE = /^\.(pdf|png|svg|jpe?g|md|docx?|csv|json|arrow)$/;

export function checkReportName(path: string, flag: string): void {
  const extension = extname(path).toLowerCase();
  if (NOT_A_PAGE.test(extension))
    throw new InputError(
      `${flag} ${path}`,
      `the report is a web page, not a ${extension} file. Choose .html.`,
    );
}

export function formatOf(path: string, flag: string): Format {
  const extension = extname(path).toLowerCase();
  if (NOT_WRITTEN.test(extension))
    throw new InputError(
      `${flag} ${path}`,
      `${extension} files are not written here. Choose .csv or .arrow.`,
    );
  return ARROW[extension] ?? "csv";
}

export async function encodeResult(
  format: Format,
  table: ResultTable,
  chunks: AsyncIterable<Chunk>,
): Promise<Pieces> {
  if (format === "csv") return resultCsv(table, chunks);
  const { resultArrow } = await import("./arrow.js");
  return resultArrow(format, table, chunks);
}

export async function encodeTable(format: Format, table: Table): Promise<Pieces> {
  if (format === "csv") return [tableCsv(table)];
  const { tableArrow } = await import("./arrow.js");
  return tableArrow(format, table);
}
