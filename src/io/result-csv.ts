import Papa from "papaparse";
import type { Chunk } from "../uq/types.js";
import type { ResultTable } from "./result-table.js";

/** Characters in a piece: enough that a write is worth its cost, and few enough that memory stays flat. */
const PIECE_LENGTH = 1 << 16;

/** A number is the shortest text that reads back to the same double. Nothing comes before the first chunk has been solved. */
export async function* resultCsv(
  table: ResultTable,
  chunks: AsyncIterable<Chunk>,
): AsyncGenerator<string> {
  let piece = `${Papa.unparse([table.header])}\n`;
  for await (const chunk of chunks) {
    const { statuses, precisions, inputs, values } = table.open(chunk);
    for (let i = 0, next = 0; i < chunk.count; i++) {
      const member = chunk.first + i;
      let own = "";
      for (const column of inputs) own += `,${column[i]}`;
      for (let time = 0; time < table.times; time++) {
        piece += `${member},${statuses[i]},${precisions[i]},${table.timeOf(member, time)}${own}`;
        for (let output = 0; output < table.outputs; output++) piece += `,${values[next++]}`;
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
