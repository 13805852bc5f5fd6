// The members of a study as CSV, written chunk by chunk.
import Papa from "papaparse";
import type { Chunk } from "../uq/types.js";
import { csvNumber } from "./csv-number.js";
import type { ResultTable } from "./result-table.js";

/**
 * Characters in a piece: enough that a write is worth its cost, and few enough that memory stays
 * flat.
 */
const PIECE_LENGTH = 1 << 16;

/** Nothing is yielded, not even the header, before the first chunk has been solved. */
export async function* resultCsv(
  table: ResultTable,
  chunks: AsyncIterable<Chunk>,
): AsyncGenerator<string> {
  let piece = `${Papa.unparse([table.header])}\n`;
  for await (const chunk of chunks) {
    const { statuses, precisions, inputs, values } = table.open(chunk);
    let next = 0;
    for (let i = 0; i < chunk.count; i++) {
      const member = chunk.first + i;
      let inputCells = "";
      for (const column of inputs) inputCells += `,${csvNumber(column[i])}`;
      for (let time = 0; time < table.times; time++) {
        const t = csvNumber(table.timeOf(member, time));
        piece += `${member},${statuses[i]},${precisions[i]},${t}${inputCells}`;
        for (let output = 0; output < table.outputs; output++)
          piece += `,${csvNumber(values[next++])}`;
        piece += "\n";
        if (piece.length >= PIECE_LENGTH) {
          yield piece;
          piece = "";
        }
      }
    }
    if (piece !== "") yield piece;
    piece = "";
  }
}
