// `blendode merge`: writes the files of a study from its checkpoint folder.
import type { Command } from "commander";
import { type Inventory, checkChunks } from "../checkpoint/inventory.js";
import { manifestPath } from "../checkpoint/manifest.js";
import { WHOLE_STUDY, ownersOf } from "../checkpoint/shards.js";
import type { Store } from "../checkpoint/store.js";
import { STANDARD_STREAM } from "../io/text.js";
import { InputError } from "../model/errors.js";
import { MOST_SUMMARIES, planStudy } from "../uq/plan.js";
import type { Chunk } from "../uq/types.js";
import { formatCount, plural } from "../uq/wording.js";
import { type Destinations, neededFor, openDestinations } from "./destinations.js";
import { type ResultFlags, membersPath, addResultFlags } from "./file-flags.js";
import { NO_ROWS, openStore } from "./open-checkpoint.js";
import { otherReleaseNotes } from "./resume.js";
import { concludeRun } from "./run-summary.js";
import { formatRanges, printMessage } from "./terminal.js";
import { type WrittenResults, writeResults } from "./write-results.js";

/**
 * Writes from a complete folder. The plan is that of a single run for these files, which may need
 * less than is stored.
 */
export function writeStoredResults(store: Store, to: Destinations): Promise<WrittenResults> {
  const { model, study } = store.manifest.plan;
  const plan = planStudy(model, { ...study, ...neededFor(to) });
  async function* chunks(): AsyncGenerator<Chunk> {
    for await (const chunk of store.chunks())
      yield plan.study.summaries ? chunk : { ...chunk, summaries: undefined };
  }
  return writeResults(plan, chunks(), to, store.manifest.others);
}

function incompleteError(
  { place, shards }: Store,
  { stored, unsolved, damaged }: Inventory,
): InputError {
  const total = plural(stored + unsolved.length, "chunk");
  const lines = [`the study is not complete: ${formatCount(stored)} of ${total} stored.`];
  if (damaged.length > 0) lines.push(`Damaged chunks: ${formatRanges(damaged)}.`);
  if (shards === 1) lines.push("Run the study's command again to solve the rest.");
  else {
    const owners = ownersOf(unsolved, shards);
    lines.push(
      `Missing shards, of ${shards}: ${formatRanges(owners)}.`,
      "Unless they are still running, run the study's command again for each, " +
        `as with --shard ${owners[0]}/${shards}.`,
    );
  }
  return new InputError(place, lines.join("\n"));
}

async function merge(folder: string, flags: ResultFlags): Promise<void> {
  const { out, summary, intervals, report, quiet } = flags;
  const store = openStore(folder);
  const { study, model, warnings } = store.manifest.plan;
  for (const warning of [...(model.spec.warnings ?? []), ...warnings])
    printMessage(`warning: ${warning}`);
  const paths = study.sensitivity
    ? { indices: out ?? STANDARD_STREAM }
    : { rows: membersPath(flags) };
  if (paths.rows !== undefined && !study.rows)
    throw new InputError(folder, `${NO_ROWS}. Ask for --summary or --report.`);
  if ((summary ?? report) !== undefined && !study.summaries)
    throw new InputError(
      folder,
      `holds no summaries, since its study has more than ${MOST_SUMMARIES} outputs and times. ` +
        "Ask for --out.",
    );
  const to = await openDestinations({ ...paths, summary, intervals, report }, [
    manifestPath(folder),
  ]);
  // Every chunk is checked before a row is written, since a pipe cannot take one back.
  const inventory = await checkChunks(store, WHOLE_STUDY);
  if (inventory.unsolved.length > 0) throw incompleteError(store, inventory);
  concludeRun(await writeStoredResults(store, to), otherReleaseNotes(inventory.versions), quiet);
}

export function addMergeCommand(program: Command): void {
  const command = program
    .command("merge")
    .summary("write the files of a study from its checkpoint folder")
    .description(
      "Write what a single run of the study would have, or name the shards that are missing. " +
        "Only the folder is needed.",
    )
    .argument("<dir>", "the folder that --checkpoint named");
  addResultFlags(command, "the members, or a sensitivity study's indices");
  command.action(merge);
}
