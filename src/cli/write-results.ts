// Turns a study's chunks, from wherever they come, into its files.
import { encodeResult, encodeTable } from "../io/formats.js";
import type { Output } from "../io/output.js";
import { Digest, formatRecord } from "../io/record.js";
import type { Pieces } from "../io/replace-file.js";
import { resultTable } from "../io/result-table.js";
import { indexTable, summaryTable, type Table } from "../io/study-tables.js";
import { Collector } from "../uq/collect.js";
import type { Plan } from "../uq/plan.js";
import type { Chunk, StudyResult } from "../uq/types.js";
import { plural } from "../uq/wording.js";
import type { Destination, Destinations } from "./destinations.js";
import { withSmoothCourses } from "./smooth-courses.js";
import { version } from "./version.js";

export interface WrittenResults {
  readonly result: StudyResult;
  /** The files that stay, each with its size in words. */
  readonly written: readonly string[];
}

/** A table that has been written, with what its record and the run's summary say of it. */
interface WrittenTable {
  readonly destination: Destination;
  readonly content: "members" | "indices" | "summary";
  readonly rows: number;
  readonly digest: Digest;
}

async function writePieces({ output, record }: Destination, pieces: Pieces): Promise<Digest> {
  const digest = new Digest();
  await output.write(record ? digest.watch(pieces) : pieces);
  return digest;
}

async function writeTable(
  destination: Destination,
  content: WrittenTable["content"],
  table: Table,
): Promise<WrittenTable> {
  const digest = await writePieces(destination, await encodeTable(destination.format, table));
  return { destination, content, rows: table.rows.length, digest };
}

async function writeMembers(
  destination: Destination,
  plan: Plan,
  chunks: AsyncIterable<Chunk>,
  others?: ReadonlyMap<string, Float64Array>,
): Promise<WrittenTable> {
  const pieces = await encodeResult(destination.format, resultTable(plan, others), chunks);
  const digest = await writePieces(destination, pieces);
  return { destination, content: "members", rows: plan.design.size * plan.times.length, digest };
}

async function writeReport(output: Output, result: StudyResult): Promise<void> {
  // The plotting library is large, so it is loaded only for a report.
  const { renderReport } = await import("../report/index.js");
  await output.write([renderReport(result, { version })]);
}

function describeFiles(tables: readonly WrittenTable[], report: Output | undefined): string[] {
  const files: string[] = [];
  for (const { destination, rows } of tables) {
    const { output, record } = destination;
    if (record)
      files.push(`${output.file} (${plural(rows, "row")}), and its record ${record.file}`);
  }
  if (report?.file !== undefined) files.push(report.file);
  return files;
}

/** `others` are the columns of a members file that are not the model's. */
export async function writeResults(
  plan: Plan,
  source: AsyncGenerator<Chunk>,
  to: Destinations,
  others?: ReadonlyMap<string, Float64Array>,
): Promise<WrittenResults> {
  const collector = new Collector(plan);
  const next = async (): Promise<IteratorResult<Chunk>> => {
    const item = await source.next();
    if (!item.done) collector.add(item.value);
    return item;
  };
  // With no `return`, a writer that stops early leaves the remaining chunks for the other files.
  const chunks = { [Symbol.asyncIterator]: () => ({ next }) };

  const tables: WrittenTable[] = [];
  try {
    if (to.rows) tables.push(await writeMembers(to.rows, plan, chunks, others));
    if (to.indices || to.summary || to.report) {
      // These files need every chunk, and `next` collects each.
      let item = await next();
      while (!item.done) item = await next();
    }
  } finally {
    await source.return(undefined);
  }

  const result = collector.finish();
  if (to.indices && result.sensitivity)
    tables.push(await writeTable(to.indices, "indices", indexTable(result.sensitivity)));
  if (to.summary)
    tables.push(await writeTable(to.summary, "summary", summaryTable(result, to.intervals)));
  for (const { destination, content, digest } of tables) {
    const { format, record } = destination;
    await record?.write([formatRecord(version, plan, result, { content, format, digest })]);
  }
  if (to.report) await writeReport(to.report, await withSmoothCourses(plan, result));
  return { result, written: describeFiles(tables, to.report) };
}
