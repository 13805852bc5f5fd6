// Solves the chunks that a folder lacks, and stores each as it is finished.
import type { Shard } from "../checkpoint/shards.js";
import type { Store } from "../checkpoint/store.js";
import { addHealth, survey } from "../checkpoint/survey.js";
import { beforeStopping } from "../io/replace-file.js";
import type { Chunk, Health } from "../uq/types.js";
import { entry } from "./summary.js";
import { formatCount, formatRanges, plural, tell } from "./terminal.js";
import { version } from "./version.js";

export interface Share {
  readonly chunks: number;
  /** Of all of them, whenever they were solved. */
  readonly health: Health | undefined;
  readonly notes: readonly string[];
}

/** A note, if some chunks came from another release, whose last digits may differ. */
export function otherReleases(versions: readonly string[]): string[] {
  const others = versions.filter((other) => other !== version);
  return others.length > 0
    ? [`Stored chunks were solved by blendode ${others.join(" and ")}, and this is ${version}.`]
    : [];
}

export async function resume(
  store: Store,
  shard: Shard,
  solve: (indices: readonly number[]) => AsyncIterable<Chunk>,
  quiet = false,
): Promise<Share> {
  store.tidy();
  const found = await survey(store, shard);
  let { stored, health } = found;
  const chunks = stored + found.left.length;
  const progress = (): string => `${formatCount(stored)} of ${plural(chunks, "chunk")}`;
  if (found.damaged.length > 0)
    tell(
      `warning: ${plural(found.damaged.length, "damaged chunk")} will be solved again: ${formatRanges(found.damaged)}.`,
    );
  if (stored > 0 && !quiet) tell(entry("Resuming", `${progress()} already stored`));

  const cancel = beforeStopping(() =>
    tell(`\nStopped with ${progress()} stored. The same command goes on from there.`),
  );
  try {
    for await (const chunk of solve(found.left)) {
      store.write(chunk, version);
      stored++;
      health = addHealth(health, chunk.health);
    }
  } finally {
    cancel();
  }
  return { chunks, health, notes: otherReleases(found.versions) };
}
