// One stored chunk: a line with the SHA-256 of the rest, a line of JSON, and the bytes of its
// arrays.
import type { Precision, Status } from "../api/types.js";
import { sha256 } from "../io/sha256.js";
import type { Chunk, Health, Rows } from "../uq/types.js";
import { CHECKPOINT_FORMAT, decode, encode } from "./encoding.js";

/** What ties a chunk to its place, so that a file that was copied or renamed is not believed. */
export interface Label {
  /** The manifest's hash. */
  readonly study: string;
  readonly index: number;
  /** Of the blendode that solved it. */
  readonly version: string;
}

/**
 * Most members share a status and a precision, so each is stored once with the number in a row that
 * have it.
 */
type Runs<T> = [value: T, length: number][];

interface Stored extends Label, Omit<Chunk, "rows"> {
  readonly rows?: Omit<Rows, "statuses" | "precisions"> & {
    readonly statuses: Runs<Status>;
    readonly precisions: Runs<Precision>;
  };
}

const NEWLINE = 10;

function toRuns<T>(values: readonly T[]): Runs<T> {
  const runs: Runs<T> = [];
  for (const value of values) {
    const last = runs.at(-1);
    if (last?.[0] === value) last[1]++;
    else runs.push([value, 1]);
  }
  return runs;
}

const fromRuns = <T>(runs: Runs<T>): T[] =>
  runs.flatMap(([value, length]) => new Array<T>(length).fill(value));

export function formatChunk(label: Label, { rows, ...chunk }: Chunk): (string | Uint8Array)[] {
  const stored: Stored = {
    ...label,
    ...chunk,
    rows: rows && { ...rows, statuses: toRuns(rows.statuses), precisions: toRuns(rows.precisions) },
  };
  const { json, bytes } = encode({ format: CHECKPOINT_FORMAT, ...stored });
  return [`${sha256(json, "\n", bytes)}\n${json}\n`, bytes];
}

/**
 * An audit that was stored without these fields compared arithmetics, and could fail only a device.
 */
function withWholeAudit(health: Health): Health {
  if (!health.audit) return health;
  const { tightened = [], unsettled = [], passed, deviceFailed = !passed } = health.audit;
  return { ...health, audit: { ...health.audit, tightened, unsettled, deviceFailed } };
}

/** Undefined if the file is damaged. */
export function parseChunk(file: Buffer): (Label & { readonly chunk: Chunk }) | undefined {
  const checksumEnd = file.indexOf(NEWLINE);
  if (checksumEnd === -1) return undefined;
  const content = file.subarray(checksumEnd + 1);
  if (file.toString("latin1", 0, checksumEnd) !== sha256(content)) return undefined;

  const jsonEnd = content.indexOf(NEWLINE);
  const { study, index, version, first, count, health, summaries, excerpt, course, rows } =
    decode<Stored>({
      json: content.toString("utf8", 0, jsonEnd),
      bytes: content.subarray(jsonEnd + 1),
    });
  return {
    study,
    index,
    version,
    chunk: {
      first,
      count,
      health: withWholeAudit(health),
      summaries,
      excerpt,
      course,
      rows: rows && {
        ...rows,
        statuses: fromRuns(rows.statuses),
        precisions: fromRuns(rows.precisions),
      },
    },
  };
}
