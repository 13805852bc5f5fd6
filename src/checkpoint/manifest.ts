// The manifest: the whole study, so that the folder needs none of the files that it was read from.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "../io/sha256.js";
import { InputError, show } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { defineModel } from "../model/system/system.js";
import { type Plan, planStudy } from "../uq/plan.js";
import type { Study } from "../uq/types.js";
import { createDurably, writeDurably } from "./durable.js";
import { CHECKPOINT_FORMAT, type Encoded, decode, encode } from "./encoding.js";

/** All that determines a study's files. */
export interface StudyDefinition {
  readonly plan: Plan;
  /** The columns of a members file that are not the model's. */
  readonly others: ReadonlyMap<string, Float64Array>;
}

export interface Manifest extends StudyDefinition {
  readonly hash: string;
}

/** What is stored and hashed. The names and the order of its keys are part of the format. */
interface Content {
  readonly members: number;
  readonly chunks: number;
  readonly study: Study;
  readonly others: readonly [string, Float64Array][];
  readonly model: Model["spec"];
}

/** manifest.json as it is read, before anything in it has been checked. */
interface ManifestFile {
  readonly format?: unknown;
  readonly program?: { readonly name?: unknown };
  readonly sha256?: unknown;
  readonly content?: unknown;
}

const REPAIR = "Delete manifest.json and run the study's command again, which keeps its chunks.";

export const manifestPath = (folder: string): string => join(folder, "manifest.json");

/** Named by the hash, so that two studies that race for a folder cannot replace each other's. */
const columnsPath = (folder: string, hash: string): string =>
  join(folder, `columns-${hash.slice(0, 16)}.bin`);

function encodeDefinition({ plan, others }: StudyDefinition): Encoded & { readonly hash: string } {
  const content: Content = {
    members: plan.design.size,
    chunks: plan.chunks,
    study: plan.study,
    others: [...others],
    model: plan.model.spec,
  };
  const { json, bytes } = encode(content);
  return { json, bytes, hash: sha256(json, bytes) };
}

export const hashOf = (definition: StudyDefinition): string => encodeDefinition(definition).hash;

/** Null if the text is not JSON, which the checksum then reports as damage. */
function parseManifestFile(text: string): ManifestFile | null {
  try {
    return JSON.parse(text) as ManifestFile | null;
  } catch {
    return null;
  }
}

/** `place` names the folder in errors. */
export function readManifest(folder: string, place: string): Manifest {
  const file = parseManifestFile(readFileSync(manifestPath(folder), "utf8"));
  if (file && file.program?.name !== "blendode")
    throw new InputError(place, "its manifest.json is not blendode's. Choose another folder.");
  if (file && file.format !== CHECKPOINT_FORMAT)
    throw new InputError(
      place,
      `it has format ${show(file.format)}, ` +
        `and this blendode reads format ${CHECKPOINT_FORMAT}. Use a newer release.`,
    );
  const hash = String(file?.sha256);
  const json = JSON.stringify(file?.content ?? null);
  const columns = columnsPath(folder, hash);
  const bytes = existsSync(columns) ? readFileSync(columns) : new Uint8Array(0);
  if (sha256(json, bytes) !== hash)
    throw new InputError(
      place,
      `its manifest, or the file of its members' columns, is damaged. ${REPAIR}`,
    );

  const { members, chunks, study, others, model } = decode<Content>({ json, bytes });
  const plan = planStudy(defineModel(model), study);
  if (plan.design.size !== members || plan.chunks !== chunks)
    throw new InputError(
      place,
      "this blendode would lay its members out differently. " +
        "Use the release that its manifest names.",
    );
  return { hash, plan, others: new Map(others) };
}

/** Returns the folder's manifest. Unless it is replaced, that may be another's that came first. */
export function writeManifest(
  folder: string,
  place: string,
  definition: StudyDefinition,
  version: string,
  replace = false,
): Manifest {
  const { json, bytes, hash } = encodeDefinition(definition);
  if (bytes.length > 0) writeDurably(columnsPath(folder, hash), [bytes]);
  const file = {
    format: CHECKPOINT_FORMAT,
    program: { name: "blendode", version },
    sha256: hash,
    content: JSON.parse(json) as unknown,
  };
  const write = replace ? writeDurably : createDurably;
  write(manifestPath(folder), [`${JSON.stringify(file, null, 2)}\n`]);
  const manifest = readManifest(folder, place);
  if (manifest.hash !== hash) rmSync(columnsPath(folder, hash), { force: true });
  return manifest;
}
