// What a folder holds of a study, or of one shard.
import { mergeHealth } from "../uq/health.js";
import type { Health } from "../uq/types.js";
import { type Shard, chunksOf } from "./shards.js";
import type { Store } from "./store.js";

export interface Inventory {
  /** The number of sound chunks. */
  readonly stored: number;
  /** The chunks that are missing or damaged, in order. */
  readonly unsolved: readonly number[];
  readonly damaged: readonly number[];
  /** Of the sound chunks, if any were read. */
  readonly health: Health | undefined;
  /** The releases that solved them. */
  readonly versions: readonly string[];
}

/** Reads and checks each chunk. */
export async function checkChunks(store: Store, shard: Shard): Promise<Inventory> {
  const unsolved: number[] = [];
  const damaged: number[] = [];
  const versions = new Set<string>();
  let stored = 0;
  let health: Health | undefined;
  for (const index of chunksOf(shard, store.manifest.plan.chunks)) {
    const found = await store.read(index);
    if (found === "damaged") damaged.push(index);
    if (typeof found === "string") {
      unsolved.push(index);
      continue;
    }
    stored++;
    health = mergeHealth(health, found.chunk.health);
    versions.add(found.version);
  }
  return { stored, unsolved, damaged, health, versions: [...versions] };
}

/** Whether the first sound chunk, of whichever shard, was solved on a hardware adapter. */
export async function beganOnGpu(store: Store): Promise<boolean> {
  for (let index = 0; index < store.manifest.plan.chunks; index++) {
    const found = store.has(index) ? await store.read(index) : "missing";
    if (typeof found === "string") continue;
    return found.chunk.health.backends.some(({ adapter }) => adapter?.software === false);
  }
  return false;
}

/** Goes by the names of the files alone. */
export function countChunkFiles(store: Store, shard: Shard): Inventory {
  const all = [...chunksOf(shard, store.manifest.plan.chunks)];
  const unsolved = all.filter((index) => !store.has(index));
  return {
    stored: all.length - unsolved.length,
    unsolved,
    damaged: [],
    health: undefined,
    versions: [],
  };
}
