// Raising the samples of a stored study, so that the chunks which it has serve the larger one.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Plan } from "../uq/plan.js";
import { membersInChunk } from "../uq/solve-chunk.js";
import type { Chunk } from "../uq/types.js";
import { differences } from "./differences.js";
import { writeDurably } from "./durable.js";
import type { StudyDefinition } from "./manifest.js";

export function hasOnlyMoreSamples(stored: StudyDefinition, asked: StudyDefinition): boolean {
  const [before = 0, now = 0] = [stored, asked].map(({ plan }) => plan.study.samples);
  return now > before && differences(stored, asked).every(({ path }) => path[0] === "samples");
}

/** Why more samples would not begin with the same members, if they would not. */
export function obstacleToExtending({ study, design }: Plan): string | undefined {
  if (study.sampler === "lhs") return "every point of a Latin hypercube depends on their number";
  const hasGrid = design.inputs.some(({ points }) => points !== undefined);
  return hasGrid ? "beside a grid they would renumber the members" : undefined;
}

const earlierPath = (folder: string, hash: string): string =>
  join(folder, `earlier-${hash.slice(0, 16)}`);

/** The hashes of the smaller studies that the one with this hash extends. */
export function readEarlier(folder: string, hash: string): string[] {
  const path = earlierPath(folder, hash);
  return existsSync(path) ? readFileSync(path, "utf8").trim().split("\n") : [];
}

export function writeEarlier(folder: string, hash: string, earlier: readonly string[]): void {
  writeDurably(earlierPath(folder, hash), [`${earlier.join("\n")}\n`]);
}

/**
 * Whether a smaller study's chunk is what this one would get. The last may have been short. And the
 * audit tightens any member of a cheap study that needs it, but only a sample of a larger one.
 */
export function stillServes(
  { count, health: { audit } }: Chunk,
  index: number,
  plan: Plan,
): boolean {
  const wasCheap = audit?.members.length === count && plan.study.audit !== "all";
  const wasChanged = wasCheap && audit.tightened.length + audit.unsettled.length > 0;
  return count === membersInChunk(plan, index) && !wasChanged;
}
