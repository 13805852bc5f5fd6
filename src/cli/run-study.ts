// Runs a study as a command does: straight through, by way of a checkpoint folder, or as jobs of a cluster.
import type { Command } from "commander";
import { WHOLE_STUDY } from "../checkpoint/shards.js";
import type { Model } from "../model/spec.js";
import { createSolver } from "../node/index.js";
import { solveChunks } from "../uq/chunks.js";
import { type Plan, planStudy } from "../uq/plan.js";
import type { Chunk, Controls, Study } from "../uq/types.js";
import { concludeRun } from "./account.js";
import { openOrCreateStore, findStore, idleShardNotes, planToStore } from "./open-checkpoint.js";
import { writeResults } from "./write-results.js";
import { type Destinations, neededFor } from "./destinations.js";
import { errorInFlagTerms } from "./flag-names.js";
import type { LongRunFlags } from "./long-run-flags.js";
import { deliverStored } from "./merge.js";
import { progressDisplay } from "./progress.js";
import { resume } from "./resume.js";
import { quote } from "./slurm-script.js";
import { submitToSlurm } from "./slurm.js";
import { labelled } from "./run-summary.js";
import { plural, printMessage } from "./terminal.js";

export interface StudyRequest {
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

function planOf({ model, study: { workers, ...study }, to }: StudyRequest): Plan {
  try {
    return planStudy(model, { ...study, ...neededFor(to) });
  } catch (error) {
    throw errorInFlagTerms(error, { ...study, workers });
  }
}

/** With its progress on show, and errors that name flags. */
async function* solveWithProgress(
  { study, flags }: StudyRequest,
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
    throw errorInFlagTerms(error, study);
  } finally {
    display?.stop();
  }
}

/** The files are written only from a complete folder, so a resumed run and a merge are one and the same. */
async function runWithCheckpoints(
  request: StudyRequest,
  asked: Plan,
  folder: string,
): Promise<void> {
  const { shard, slurm, quiet } = request.flags;
  const existing = findStore(folder);
  const definition = {
    plan: planToStore(asked, existing),
    others: request.others ?? new Map<string, Float64Array>(),
  };
  if (slurm) return submitToSlurm(request, definition, folder, existing, slurm);

  const store = openOrCreateStore(folder, existing, definition);
  if (shard) store.shards = shard.count;
  const { chunks, health, notes } = await resume(
    store,
    shard ?? WHOLE_STUDY,
    (only) => solveWithProgress(request, definition.plan, only),
    quiet,
  );
  if (!shard)
    return concludeRun(await deliverStored(store, request.to), [...request.notes, ...notes], quiet);

  if (health) concludeRun({ result: { health }, written: [] }, [...request.notes, ...notes], quiet);
  if (quiet) return;
  for (const note of idleShardNotes(definition, shard.count)) printMessage(labelled("Note", note));
  printMessage(
    labelled(
      "Shard",
      `${shard.index}/${shard.count} is complete, with ${plural(chunks, "chunk")}. When all are, blendode merge ${quote(folder)} writes the files.`,
    ),
  );
}

export async function runRequestedStudy(request: StudyRequest): Promise<void> {
  const { to, others, notes, flags } = request;
  const plan = planOf(request);
  if (flags.checkpoint !== undefined) return runWithCheckpoints(request, plan, flags.checkpoint);
  concludeRun(
    await writeResults(plan, solveWithProgress(request, plan), to, others),
    notes,
    flags.quiet,
  );
}
