// Turns a study's chunks, from wherever they come, into its files.
import { encodeResult, encodeTable } from "../io/formats.js";
import { Digest, formatRecord } from "../io/record.js";
import type { Pieces } from "../io/replace-file.js";
import { resultTable } from "../io/result-table.js";
import { indexTable, summaryTable } from "../io/study-tables.js";
import { Collector } from "../uq/collect.js";
import type { Plan } from "../uq/plan.js";
import type { Chunk, StudyResult } from "../uq/types.js";
import type { Destination, Destinations } from "./destinations.js";
import { plural } from "./terminal.js";
import { version } from "./version.js";

export interface WrittenResults {
  readonly result: StudyResult;
  /** The files that stay, each with its size in words. */
  readonly written: readonly string[];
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
    const step = await source.next();
    if (!step.done) collector.add(step.value);
    return step;
  };
  // With no `return`, a writer that stops early leaves the remaining chunks for the other files.
  const chunks = { [Symbol.asyncIterator]: () => ({ next }) };

  const files: { destination: Destination; content: string; rows: number; digest: Digest }[] = [];
  const write = async (
    destination: Destination,
    content: string,
    rows: number,
    pieces: Pieces,
  ): Promise<void> => {
    const digest = new Digest();
    await destination.output.write(destination.record ? digest.watch(pieces) : pieces);
    files.push({ destination, content, rows, digest });
  };

  try {
    if (to.rows)
      await write(
        to.rows,
        "members",
        plan.design.size * plan.times.length,
        await encodeResult(to.rows.format, resultTable(plan, others), chunks),
      );
    if (to.indices || to.summary || to.report) while (!(await next()).done);
  } finally {
    await source.return(undefined);
  }
  const result = collector.finish();
  for (const content of ["indices", "summary"] as const) {
    const destination = to[content];
    const table =
      destination &&
      (content === "summary"
        ? summaryTable(result)
        : result.sensitivity && indexTable(result.sensitivity));
    if (table)
      await write(
        destination,
        content,
        table.rows.length,
        await encodeTable(destination.format, table),
      );
  }
  for (const { destination, content, digest } of files)
    await destination.record?.write([
      formatRecord(version, plan, result, { content, format: destination.format, digest }),
    ]);
  await to.report?.write([(await import("../report/index.js")).renderReport(result, { version })]);

  const tables = files.flatMap(({ destination: { output, record }, rows }) =>
    record ? [`${output.file} (${plural(rows, "row")}), and its record ${record.file}`] : [],
  );
  return {
    result,
    written: [...tables, ...(to.report?.file === undefined ? [] : [to.report.file])],
  };
}
