// The record that goes beside a result file: what made it, and a digest that ties the two together.
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { text } from "node:stream/consumers";
import { isList } from "../model/check.js";
import type { ModelSpec } from "../model/spec.js";
import { warningsOf } from "../uq/health.js";
import type { Plan } from "../uq/plan.js";
import type { StudyResult } from "../uq/types.js";
import type { Pieces } from "./replace-file.js";
import { sha256 } from "./sha256.js";

/**
 * Of the record, and of the files that it describes. It rises when a reader of the old ones would
 * misread the new.
 */
export const FORMAT_VERSION = 1;

export const recordPath = (path: string): string => `${path}.json`;

/** A record can be long, but says what it is within this many bytes. */
const OPENING_BYTES = 1024;
const OPENING = /"program":\s*\{[^}]*"blendode"[^}]*\},\s*"written":/;

/**
 * Whether a record at this path would replace something else. The user did not name the path, and
 * may not expect that.
 */
export async function holdsOtherFile(path: string): Promise<boolean> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile() || found.size === 0) return false;
  const opening = await text(createReadStream(path, { end: OPENING_BYTES })).catch(() => "");
  return !OPENING.test(opening);
}

/** A file's size and hash, taken as its pieces pass. */
export class Digest {
  private readonly hash = createHash("sha256");
  private bytes = 0;

  async *watch(pieces: Pieces): AsyncGenerator<Uint8Array> {
    for await (const piece of pieces) {
      const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
      this.hash.update(bytes);
      this.bytes += bytes.length;
      yield bytes;
    }
  }

  toJSON(): { bytes: number; sha256: string } {
    return { bytes: this.bytes, sha256: this.hash.copy().digest("hex") };
  }
}

/** A column with a value for each member is replaced by its hash. One value stays as it is. */
function abridged(column: unknown): unknown {
  if (!isList(column)) return column;
  const values = Float64Array.from(column as ArrayLike<number>);
  return { length: values.length, sha256: sha256(values) };
}

/**
 * What makes two models the same. Units and descriptions change no number, and warnings have the
 * paths of files, which depend on the folder that a command is run in.
 */
export function withoutRemarks(spec: ModelSpec): ModelSpec {
  return { ...spec, warnings: undefined, units: undefined, descriptions: undefined };
}

/** The model and the study, small enough for a record. */
function identityOf({ model, study }: Plan): object {
  const members =
    study.members &&
    Object.fromEntries(
      Object.entries(study.members).map(([name, column]) => [name, abridged(column)]),
    );
  const spec = withoutRemarks(model.spec);
  return {
    model: { name: model.name, sha256: sha256(JSON.stringify(spec)) },
    study: { ...study, members, span: study.span?.map(abridged) },
  };
}

export function formatRecord(
  version: string,
  plan: Plan,
  { health, sensitivity }: StudyResult,
  file: { readonly content: string; readonly format: string; readonly digest: Digest },
): string {
  const { members, statuses, precisions, backends, audit, notes, seconds } = health;
  const warnings = [
    ...(plan.model.spec.warnings ?? []),
    ...plan.warnings,
    ...warningsOf(health),
    ...(sensitivity?.warnings ?? []),
  ];
  const record = {
    format: FORMAT_VERSION,
    program: { name: "blendode", version, node: process.versions.node },
    written: new Date().toISOString(),
    file: { content: file.content, format: file.format, ...file.digest.toJSON() },
    ...identityOf(plan),
    run: {
      members,
      statuses,
      precisions,
      backends,
      audit: audit && {
        ...audit,
        members: audit.members.length,
        tightened: audit.tightened.length,
      },
      notes,
      warnings: warnings.length > 0 || sensitivity ? warnings : undefined,
      seconds,
    },
  };
  return `${JSON.stringify(record, null, 2)}\n`;
}
