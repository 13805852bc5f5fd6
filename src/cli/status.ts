// `blendode status`: how far the study in a checkpoint folder has come.
import type { Command } from "commander";
import { WHOLE_STUDY, ownersOf } from "../checkpoint/shards.js";
import { countChunkFiles, checkChunks } from "../checkpoint/inventory.js";
import { describeBackends, describeStatuses } from "../uq/wording.js";
import { openStore } from "./open-checkpoint.js";
import { quote } from "./slurm-script.js";
import { labelled, describeFailures } from "./run-summary.js";
import { formatCount, formatRanges, plural, printable } from "./terminal.js";

async function status(folder: string, { quick }: { readonly quick?: boolean }): Promise<void> {
  const store = openStore(folder);
  const {
    shards,
    manifest: {
      plan: { model, study, design, chunks },
    },
  } = store;
  const { stored, unsolved, damaged, health } = quick
    ? countChunkFiles(store, WHOLE_STUDY)
    : await checkChunks(store, WHOLE_STUDY);
  const unfinished = ownersOf(unsolved, shards);
  const lines = [
    labelled(
      "Study",
      `${model.name}, ${plural(design.size, "member")}${study.sensitivity ? `, ${study.sensitivity} indices` : ""}`,
    ),
    labelled(
      "Keeps",
      [study.rows && "members", study.summaries && "summaries"].filter(Boolean).join(" and "),
    ),
    labelled(
      "Stored",
      `${formatCount(stored)} of ${plural(chunks, "chunk")} (${Math.floor((100 * stored) / chunks)}%)`,
    ),
    ...(damaged.length > 0 ? [labelled("Damaged", `chunk ${formatRanges(damaged)}`)] : []),
    ...(shards > 1
      ? [
          labelled(
            "Shards",
            `${shards - unfinished.length} of ${shards} complete${unsolved.length > 0 ? `; unfinished: ${formatRanges(unfinished)}` : ""}`,
          ),
        ]
      : []),
    ...(health
      ? [
          labelled("Back end", describeBackends(health)),
          labelled("Members", describeStatuses(health)),
          ...describeFailures(health),
        ]
      : []),
    ...(unsolved.length === 0
      ? [
          labelled(
            "Complete",
            `blendode merge ${quote(folder)} ${study.rows ? "--out" : "--summary"} FILE writes the result`,
          ),
        ]
      : []),
  ];
  process.stdout.write(`${printable(lines.join("\n"))}\n`);
}

export function addStatusCommand(program: Command): void {
  program
    .command("status")
    .summary("show the progress of a study in a checkpoint folder")
    .description(
      "Check the stored chunks, and show how many there are, which shards are unfinished, and how the members fared.",
    )
    .argument("<dir>", "the folder that --checkpoint named")
    .option("--quick", "count the chunks' files without reading them")
    .action(status);
}
