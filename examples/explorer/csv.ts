import { csvNumber } from "../../src/io/csv-number.js";
import { create } from "./dom.js";
import type { Sweep } from "./sweep.js";

/** After so many rows, the page gets a turn to respond. */
const ROWS_AT_ONCE = 128;

/** The drawn values are in f32. `toPrecision` gives those from 1e7 up an exponent. */
const VALUE_DIGITS = 7;

/** Some browsers read the file's address only once the download has been confirmed. */
const KEEP_ADDRESS_MS = 60_000;

/**
 * A row for each member, with the drawn state at each saved time. A model's names hold nothing
 * that a spreadsheet would act on.
 */
export async function downloadCsv({ state, sample, parts }: Sweep): Promise<void> {
  const header = [
    "member",
    "status",
    "precision",
    ...Object.keys(sample.members),
    ...Array.from(parts[0].result.times, (time) => `${state}(${csvNumber(time)})`),
  ];
  const pieces = [new Blob([`${header.join()}\n`])];
  for (const { result, rows } of parts) {
    for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
      const lines = rows.slice(first, first + ROWS_AT_ONCE).map((row, i) => {
        const { status, precision } = result.member(first + i);
        const member = result.firstMember + first + i;
        const inputs = Object.values(sample.members).map((column) => csvNumber(column[member]));
        const values = Array.from(row, (value) => value.toPrecision(VALUE_DIGITS));
        return `${[member, status, precision, ...inputs, ...values].join()}\n`;
      });
      pieces.push(new Blob(lines));
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
  const href = URL.createObjectURL(new Blob(pieces, { type: "text/csv" }));
  create("a", { href, download: "ensemble.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_ADDRESS_MS);
}
