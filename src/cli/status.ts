// `blendode status`: how far the study in a checkpoint folder has come.
import type { Command } from "commander";
import { countChunkFiles, checkChunks, type Inventory } from "../checkpoint/inventory.js";
import { WHOLE_STUDY, ownersOf } from "../checkpoint/shards.js";
import { Store } from "../checkpoint/store.js";
import type { Plan } from "../uq/plan.js";
import { describeBackends, describeStatuses, formatCount, plural } from "../uq/wording.js";
import { openStore } from "./open-checkpoint.js";
import { describeFailures } from "./run-summary.js";
import { quote } from "./slurm-script.js";
import { labelled, formatRanges, printable } from "./terminal.js";

function describeStudy({ model, study, design }: Plan): string {
  const parts = [model.name, plural(design.size, "member")];
  if (study.sensitivity) parts.push(`${study.sensitivity} indices`);
  return parts.join(", ");
}

function describeShards(shards: number, unsolved: readonly number[]): string {
  const unfinished = ownersOf(unsolved, shards);
  const complete = `${shards - unfinished.length} of ${shards} complete`;
  return unfinished.length > 0 ? `${complete}; unfinished: ${formatRanges(unfinished)}` : complete;
}

function statusLines({ folder, shards, manifest }: Store, inventory: Inventory): string[] {
  const { stored, unsolved, damaged, health } = inventory;
  const { study, chunks } = manifest.plan;
  const contents = [study.rows && "members", study.summaries && "summaries"].filter(Boolean);
  const percent = Math.floor((100 * stored) / chunks);
  const lines = [
    labelled("Study", describeStudy(manifest.plan)),
    labelled("Keeps", contents.join(" and ")),
    labelled("Stored", `${formatCount(stored)} of ${plural(chunks, "chunk")} (${percent}%)`),
  ];
  if (damaged.length > 0) lines.push(labelled("Damaged", `chunk ${formatRanges(damaged)}`));
  if (shards > 1) lines.push(labelled("Shards", describeShards(shards, unsolved)));
  if (health) {
    lines.push(labelled("Back end", describeBackends(health)));
    lines.push(labelled("Members", describeStatuses(health)));
    lines.push(...describeFailures(health));
  }
  if (unsolved.length === 0) {
    const command = `blendode merge ${quote(folder)} ${study.rows ? "--out" : "--summary"} FILE`;
    lines.push(labelled("Complete", `${command} writes the result`));
  }
  return lines;
}

async function status(folder: string, { quick }: { readonly quick?: boolean }): Promise<void> {
  const store = openStore(folder);
  const inventory = quick
    ? countChunkFiles(store, WHOLE_STUDY)
    : await checkChunks(store, WHOLE_STUDY);
  process.stdout.write(`${printable(statusLines(store, inventory).join("\n"))}\n`);
}

export function addStatusCommand(program: Command): void {
  program
    .command("status")
    .summary("show the progress of a study in a checkpoint folder")
    .description(
      "Check the stored chunks, and show how many there are, which shards are unfinished, " +
        "and how the members fared.",
    )
    .argument("<dir>", "the folder that --checkpoint named")
    .option("--quick", "count the chunks' files without reading them")
    .action(status);
}
