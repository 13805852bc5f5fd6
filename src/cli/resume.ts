// Solves the chunks that a folder lacks, and stores each as it is finished.
import { beganOnGpu, checkChunks } from "../checkpoint/inventory.js";
import type { Shard } from "../checkpoint/shards.js";
import type { Store } from "../checkpoint/store.js";
import { beforeStopping } from "../io/signals.js";
import type { Remainder } from "../uq/chunks.js";
import { mergeHealth } from "../uq/health.js";
import type { Chunk, Health } from "../uq/types.js";
import { formatCount, plural } from "../uq/wording.js";
import { labelled, formatRanges, printMessage } from "./terminal.js";
import { version } from "./version.js";

export interface SolvedShard {
  readonly chunks: number;
  /** Of all of them, whenever they were solved. */
  readonly health: Health | undefined;
  readonly notes: readonly string[];
}

/** A note, if some chunks came from another release, whose last digits may differ. */
export function otherReleaseNotes(versions: readonly string[]): string[] {
  const others = versions.filter((other) => other !== version);
  return others.length > 0
    ? [`Stored chunks were solved by blendode ${others.join(" and ")}, and this is ${version}.`]
    : [];
}

export async function resume(
  store: Store,
  shard: Shard,
  solve: (remainder: Remainder) => AsyncIterable<Chunk>,
  quiet = false,
): Promise<SolvedShard> {
  store.removeAbandonedDrafts();
  const found = await checkChunks(store, shard);
  let { stored, health } = found;
  const chunks = stored + found.unsolved.length;
  const progress = (): string => `${formatCount(stored)} of ${plural(chunks, "chunk")}`;
  if (found.damaged.length > 0) {
    const count = plural(found.damaged.length, "damaged chunk");
    printMessage(`warning: ${count} will be solved again: ${formatRanges(found.damaged)}.`);
  }
  if (stored > 0 && !quiet) printMessage(labelled("Resuming", `${progress()} already stored`));

  const cancel = beforeStopping(() =>
    printMessage(`\nStopped with ${progress()} stored. The same command goes on from there.`),
  );
  try {
    const remainder = { chunks: found.unsolved, beganOnGpu: await beganOnGpu(store) };
    for await (const chunk of solve(remainder)) {
      store.write(chunk, version);
      stored++;
      health = mergeHealth(health, chunk.health);
    }
  } finally {
    cancel();
  }
  return { chunks, health, notes: otherReleaseNotes(found.versions) };
}
