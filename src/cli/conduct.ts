// Runs a study as a command does: straight through, by way of a checkpoint folder, or as jobs of a cluster.
import type { Command } from "commander";
import { WHOLE } from "../checkpoint/shards.js";
import type { Model } from "../model/spec.js";
import { createSolver } from "../node/index.js";
import { solveChunks } from "../uq/chunks.js";
import { type Plan, planStudy } from "../uq/plan.js";
import type { Chunk, Controls, Study } from "../uq/types.js";
import { giveAccount } from "./account.js";
import { claimStore, findStore, idleShards, planToStore } from "./checkpoints.js";
import { deliver } from "./deliver.js";
import { type Destinations, neededFor } from "./destinations.js";
import { blameFlag } from "./flag-names.js";
import type { LongRunFlags } from "./long-run-flags.js";
import { deliverStored } from "./merge.js";
import { progressDisplay } from "./progress.js";
import { resume } from "./resume.js";
import { quote } from "./slurm-script.js";
import { submit } from "./slurm.js";
import { entry } from "./summary.js";
import { plural, tell } from "./terminal.js";

export interface Errand {
  readonly model: Model;
  /** As the flags give it, with the number of workers. What it must keep follows from `to`. */
  readonly study: Study & Pick<Controls, "workers">;
  readonly to: Destinations;
  /** The columns of a members file that are not the model's. */
  readonly others?: ReadonlyMap<string, Float64Array>;
  /** About how the files were read. */
  readonly notes: readonly string[];
  /** The files that were read. */
  readonly inputs: readonly (string | undefined)[];
  readonly flags: LongRunFlags & { readonly quiet?: boolean };
  readonly command: Command;
}

function planOf({ model, study: { workers, ...study }, to }: Errand): Plan {
  try {
    return planStudy(model, { ...study, ...neededFor(to) });
  } catch (error) {
    throw blameFlag(error, { ...study, workers });
  }
}

/** With its progress on show, and errors that name flags. */
async function* solveInView(
  { study, flags }: Errand,
  plan: Plan,
  only?: readonly number[],
): AsyncGenerator<Chunk> {
  const display = flags.quiet ? undefined : progressDisplay();
  try {
    yield* solveChunks(
      plan,
      createSolver,
      { workers: study.workers, onProgress: display?.update },
      only,
    );
  } catch (error) {
    throw blameFlag(error, study);
  } finally {
    display?.stop();
  }
}

/** The files are written only from a complete folder, so a resumed run and a merge are one and the same. */
async function conductInFolder(errand: Errand, asked: Plan, folder: string): Promise<void> {
  const { shard, slurm, quiet } = errand.flags;
  const existing = findStore(folder);
  const subject = {
    plan: planToStore(asked, existing),
    others: errand.others ?? new Map<string, Float64Array>(),
  };
  if (slurm) return submit(errand, subject, folder, existing, slurm);

  const store = claimStore(folder, existing, subject);
  if (shard) store.shards = shard.count;
  const { chunks, health, notes } = await resume(
    store,
    shard ?? WHOLE,
    (only) => solveInView(errand, subject.plan, only),
    quiet,
  );
  if (!shard)
    return giveAccount(await deliverStored(store, errand.to), [...errand.notes, ...notes], quiet);

  if (health) giveAccount({ result: { health }, written: [] }, [...errand.notes, ...notes], quiet);
  if (quiet) return;
  for (const note of idleShards(subject, shard.count)) tell(entry("Note", note));
  tell(
    entry(
      "Shard",
      `${shard.index}/${shard.count} is complete, with ${plural(chunks, "chunk")}. When all are, blendode merge ${quote(folder)} writes the files.`,
    ),
  );
}

export async function conduct(errand: Errand): Promise<void> {
  const { to, others, notes, flags } = errand;
  const plan = planOf(errand);
  if (flags.checkpoint !== undefined) return conductInFolder(errand, plan, flags.checkpoint);
  giveAccount(await deliver(plan, solveInView(errand, plan), to, others), notes, flags.quiet);
}
