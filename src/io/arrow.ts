// Arrow IPC, written batch by batch. The package is large, so import this module only when it is
// needed.
import {
  AsyncByteQueue,
  Field,
  Float64,
  Int64,
  RecordBatch,
  RecordBatchFileWriter,
  RecordBatchStreamWriter,
  Schema,
  Struct,
  Utf8,
  makeData,
  vectorFromArray,
  type Data,
} from "apache-arrow";
import type { Chunk } from "../uq/types.js";
import { FORMAT_VERSION } from "./record.js";
import type { ResultTable } from "./result-table.js";
import type { Table } from "./study-tables.js";

/** A file has an index at its end, for random access. A stream has none. */
export type ArrowFormat = "arrow" | "arrows";

type Column = Float64Array | Uint32Array | readonly string[];

/** A batch holds about this many values, 8 MB of them, or one member's if that is more. */
const BATCH_VALUES = 2 ** 20;

/** Holds what the writer has written until it is taken. */
class WrittenBytes extends AsyncByteQueue {
  private readonly pieces: Uint8Array[] = [];

  override write(piece: Uint8Array): void {
    this.pieces.push(piece);
  }

  take(): Uint8Array {
    return Buffer.concat(this.pieces.splice(0));
  }
}

function dataOf(column: Column): Data {
  if (column instanceof Float64Array) return makeData({ type: new Float64(), data: column });
  if (column instanceof Uint32Array)
    return makeData({
      type: new Int64(),
      data: BigInt64Array.from(column, (value) => BigInt(value)),
    });
  return vectorFromArray(column, new Utf8()).data[0];
}

async function* encode(
  format: ArrowFormat,
  header: readonly string[],
  batches: AsyncIterable<readonly Column[]> | Iterable<readonly Column[]>,
): AsyncGenerator<Uint8Array> {
  const written = new WrittenBytes();
  const writer = format === "arrow" ? new RecordBatchFileWriter() : new RecordBatchStreamWriter();
  let schema: Schema | undefined;
  for await (const columns of batches) {
    const children = columns.map(dataOf);
    if (!schema) {
      const fields = children.map(({ type }, i) => new Field(header[i], type));
      schema = new Schema(fields, new Map([["blendode.format", String(FORMAT_VERSION)]]));
      writer.reset(written, schema);
    }
    const data = makeData({ type: new Struct(schema.fields), length: columns[0].length, children });
    writer.write(new RecordBatch(schema, data));
    yield written.take();
  }
  writer.finish();
  yield written.take();
}

async function* batchesOf(
  table: ResultTable,
  chunks: AsyncIterable<Chunk>,
): AsyncGenerator<Column[]> {
  const { times, outputs } = table;
  const perBatch = Math.max(1, Math.floor(BATCH_VALUES / (times * table.header.length)));
  for await (const chunk of chunks) {
    const { statuses, precisions, inputs, values } = table.open(chunk);
    for (let start = 0; start < chunk.count; start += perBatch) {
      const length = Math.min(perBatch, chunk.count - start) * times;
      const memberAt = (row: number): number => start + Math.floor(row / times);
      const numbers = (valueAt: (row: number) => number): Float64Array =>
        new Float64Array(length).map((_, row) => valueAt(row));
      const words = (byMember: readonly string[]): string[] =>
        Array.from({ length }, (_, row) => byMember[memberAt(row)]);
      yield [
        new Uint32Array(length).map((_, row) => chunk.first + memberAt(row)),
        words(statuses),
        words(precisions),
        numbers((row) => table.timeOf(chunk.first + memberAt(row), row % times)),
        ...inputs.map((column) => numbers((row) => column[memberAt(row)])),
        ...Array.from({ length: outputs }, (_, output) =>
          numbers((row) => values[(start * times + row) * outputs + output]),
        ),
      ];
    }
  }
}

export function resultArrow(
  format: ArrowFormat,
  table: ResultTable,
  chunks: AsyncIterable<Chunk>,
): AsyncGenerator<Uint8Array> {
  return encode(format, table.header, batchesOf(table, chunks));
}

export function tableArrow(
  format: ArrowFormat,
  { header, rows }: Table,
): AsyncGenerator<Uint8Array> {
  const columns = header.map((_, i): Column => {
    const cells = rows.map((row) => row[i]);
    return typeof cells[0] === "string"
      ? (cells as string[])
      : Float64Array.from(cells as number[]);
  });
  return encode(format, header, [columns]);
}
