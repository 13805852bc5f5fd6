import { create } from "./dom.js";
import type { Sweep } from "./sweep.js";

/** Rows between two breaths for the page. */
const ROWS_AT_ONCE = 128;

/** A row for each member, with the drawn state at each saved time. A model's names hold nothing that a spreadsheet would act on. */
export async function downloadCsv({ state, sample, parts }: Sweep): Promise<void> {
  const header = [
    "member",
    "status",
    "precision",
    ...Object.keys(sample.members),
    ...Array.from(parts[0].result.times, (time) => `${state}(${time})`),
  ];
  const pieces = [new Blob([`${header.join()}\n`])];
  for (const { result, rows } of parts) {
    for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
      const lines = rows.slice(first, first + ROWS_AT_ONCE).map((row, i) => {
        const { status, precision } = result.member(first + i);
        const member = result.firstMember + first + i;
        return `${[member, status, precision, ...Object.values(sample.members).map((column) => column[member]), ...Array.from(row, (value) => value.toPrecision(7))].join()}\n`;
      });
      pieces.push(new Blob(lines));
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
  const href = URL.createObjectURL(new Blob(pieces, { type: "text/csv" }));
  create("a", { href, download: "ensemble.csv" }).click();
  // Some browsers read the address only once the download has been confirmed.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
