// `blendode status`: how far the study in a checkpoint folder has come.
import type { Command } from "commander";
import { WHOLE, ownersOf } from "../checkpoint/shards.js";
import { glance, survey } from "../checkpoint/survey.js";
import { describeBackends, describeStatuses } from "../uq/wording.js";
import { openStore } from "./checkpoints.js";
import { quote } from "./slurm-script.js";
import { entry, warnings } from "./summary.js";
import { formatCount, formatRanges, plural, printable } from "./terminal.js";

async function status(folder: string, { quick }: { readonly quick?: boolean }): Promise<void> {
  const store = openStore(folder);
  const {
    shards,
    manifest: {
      plan: { model, study, design, chunks },
    },
  } = store;
  const { stored, left, damaged, health } = quick
    ? glance(store, WHOLE)
    : await survey(store, WHOLE);
  const unfinished = ownersOf(left, shards);
  const lines = [
    entry(
      "Study",
      `${model.name}, ${plural(design.size, "member")}${study.sensitivity ? `, ${study.sensitivity} indices` : ""}`,
    ),
    entry(
      "Keeps",
      [study.rows && "members", study.summaries && "summaries"].filter(Boolean).join(" and "),
    ),
    entry(
      "Stored",
      `${formatCount(stored)} of ${plural(chunks, "chunk")} (${Math.floor((100 * stored) / chunks)}%)`,
    ),
    ...(damaged.length > 0 ? [entry("Damaged", `chunk ${formatRanges(damaged)}`)] : []),
    ...(shards > 1
      ? [
          entry(
            "Shards",
            `${shards - unfinished.length} of ${shards} complete${left.length > 0 ? `; unfinished: ${formatRanges(unfinished)}` : ""}`,
          ),
        ]
      : []),
    ...(health
      ? [
          entry("Back end", describeBackends(health)),
          entry("Members", describeStatuses(health)),
          ...warnings(health),
        ]
      : []),
    ...(left.length === 0
      ? [
          entry(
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
