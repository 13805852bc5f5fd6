// The files that a study writes. All are opened before the work, so that a bad path costs nothing.
import { resolve } from "node:path";
import { type Format, checkReportName, formatOf } from "../io/formats.js";
import { type Output, openOutput } from "../io/output.js";
import { holdsOtherFile, recordPath } from "../io/record.js";
import { STANDARD_STREAM } from "../io/text.js";
import { InputError } from "../model/errors.js";

export interface Destination {
  readonly output: Output;
  readonly format: Format;
  /** Only a file that stays has one. */
  readonly record: Output | undefined;
}

export interface Destinations {
  readonly rows?: Destination;
  readonly indices?: Destination;
  readonly summary?: Destination;
  /** Whether the summary has confidence intervals. */
  readonly intervals?: boolean;
  readonly report?: Output;
}

/** What a study must keep for these files. */
export function neededFor(to: Destinations): {
  readonly rows: boolean;
  readonly summaries: boolean;
} {
  return { rows: to.rows !== undefined, summaries: (to.summary ?? to.report) !== undefined };
}

const FLAGS = {
  rows: "--out",
  indices: "--out",
  summary: "--summary",
  report: "--report",
} as const;

type Content = keyof typeof FLAGS;

/** `inputs` are the files that the command reads. */
export async function openDestinations(
  paths: Partial<Record<Content, string>> & Pick<Destinations, "intervals">,
  inputs: readonly (string | undefined)[],
): Promise<Destinations> {
  const read = inputs.filter((path) => path !== undefined);
  if (read.filter((path) => path === STANDARD_STREAM).length > 1)
    throw new InputError(
      "standard input",
      "only one of the model and the other files can be read from it.",
    );
  if (paths.intervals && paths.summary === undefined)
    throw new InputError("--intervals", "adds columns to the summary, so it needs --summary.");
  const flagByPath = new Map<string, string>();
  const open = (path: string, flag: string): Promise<Output> => {
    const earlier = flagByPath.get(resolve(path));
    if (earlier !== undefined)
      throw new InputError(
        `${flag} ${path}`,
        `${earlier} already writes there. Choose another name.`,
      );
    flagByPath.set(resolve(path), flag);
    return openOutput(path, read, flag);
  };
  const openRecord = async (path: string, flag: string): Promise<Output> => {
    const record = recordPath(path);
    const output = await open(record, `the record of ${flag},`);
    if (await holdsOtherFile(record))
      throw new InputError(
        `${flag} ${path}`,
        `its record would replace ${record}, which is not a record. ` +
          "Choose another name, or move that file.",
      );
    return output;
  };
  const openTable = async (content: Content): Promise<Destination | undefined> => {
    const path = paths[content];
    const flag = FLAGS[content];
    if (path === undefined) return undefined;
    const output = await open(path, flag);
    return {
      output,
      format: formatOf(path, flag),
      record: output.file === undefined ? undefined : await openRecord(path, flag),
    };
  };
  if (paths.report !== undefined) checkReportName(paths.report, FLAGS.report);
  return {
    rows: await openTable("rows"),
    indices: await openTable("indices"),
    summary: await openTable("summary"),
    intervals: paths.intervals,
    report: paths.report === undefined ? undefined : await open(paths.report, FLAGS.report),
  };
}
