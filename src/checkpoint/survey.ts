// What a folder holds of a study, or of one shard.
import { mergeHealth } from "../uq/health.js";
import type { Health } from "../uq/types.js";
import { type Shard, chunksOf } from "./shards.js";
import type { Store } from "./store.js";

export interface Survey {
  /** The number of sound chunks. */
  readonly stored: number;
  /** The chunks that are missing or damaged, in order. */
  readonly left: readonly number[];
  readonly damaged: readonly number[];
  /** Of the sound chunks, if any were read. */
  readonly health: Health | undefined;
  /** The releases that solved them. */
  readonly versions: readonly string[];
}

export const addHealth = (sum: Health | undefined, next: Health): Health =>
  sum ? mergeHealth(sum, next) : next;

/** Reads and checks each chunk. */
export async function survey(store: Store, shard: Shard): Promise<Survey> {
  const [left, damaged, versions] = [new Array<number>(), new Array<number>(), new Set<string>()];
  let stored = 0;
  let health: Health | undefined;
  for (const index of chunksOf(shard, store.manifest.plan.chunks)) {
    const found = await store.read(index);
    if (found === "damaged") damaged.push(index);
    if (typeof found === "string") {
      left.push(index);
      continue;
    }
    stored++;
    health = addHealth(health, found.chunk.health);
    versions.add(found.version);
  }
  return { stored, left, damaged, health, versions: [...versions] };
}

/** Goes by the names of the files alone. */
export function glance(store: Store, shard: Shard): Survey {
  const all = [...chunksOf(shard, store.manifest.plan.chunks)];
  const left = all.filter((index) => !store.has(index));
  return { stored: all.length - left.length, left, damaged: [], health: undefined, versions: [] };
}
