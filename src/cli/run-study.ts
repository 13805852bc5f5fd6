// Runs a study as a command does: straight through, by way of a checkpoint folder, or as jobs of a
// cluster.
import type { StudyDefinition } from "../checkpoint/manifest.js";
import { inStoredForm } from "../checkpoint/plain-model.js";
import { WHOLE_STUDY } from "../checkpoint/shards.js";
import { listFirst } from "../model/errors.js";
import { node } from "../node/platform.js";
import { type Remainder, solveChunks } from "../uq/chunks.js";
import { type Plan, planStudy } from "../uq/plan.js";
import type { Chunk } from "../uq/types.js";
import { plural } from "../uq/wording.js";
import { neededFor } from "./destinations.js";
import { errorInFlagTerms } from "./flag-names.js";
import { writeStoredResults } from "./merge.js";
import { openOrCreateStore, findStore, idleShardNotes, planToStore } from "./open-checkpoint.js";
import { progressDisplay } from "./progress.js";
import { resume } from "./resume.js";
import { concludeRun } from "./run-summary.js";
import { quote } from "./slurm-script.js";
import { submitToSlurm } from "./slurm.js";
import type { StudyRequest } from "./study-request.js";
import { labelled, printMessage } from "./terminal.js";
import { writeResults } from "./write-results.js";

const MATCHES_SHOWN = 24;

function planOf({ model, study: { workers, ...study }, to }: StudyRequest): Plan {
  try {
    const plan = planStudy(model, { ...study, ...neededFor(to) });
    // Before the work, which may take hours.
    for (const warning of plan.warnings) printMessage(`warning: ${warning}`);
    return plan;
  } catch (error) {
    throw errorInFlagTerms(error, { ...study, workers });
  }
}

function patternNotes({ matches }: Plan): string[] {
  return [...matches].map(
    ([pattern, names]) =>
      `${pattern} matched ${plural(names.length, "input")}: ${listFirst(names, MATCHES_SHOWN)}.`,
  );
}

/** Solves the chunks while it shows their progress. Its errors name flags, not options. */
async function* solveWithProgress(
  { study, flags }: StudyRequest,
  plan: Plan,
  remainder?: Remainder,
): AsyncGenerator<Chunk> {
  const display = flags.quiet ? undefined : progressDisplay();
  try {
    yield* solveChunks(
      plan,
      node,
      { workers: study.workers, onProgress: display?.update },
      remainder,
    );
  } catch (error) {
    throw errorInFlagTerms(error, study);
  } finally {
    display?.stop();
  }
}

/**
 * The files are written only from a complete folder, so a resumed run and a merge write them in
 * the same way.
 */
async function runWithCheckpoints(request: StudyRequest, folder: string): Promise<void> {
  const { shard, slurm, quiet } = request.flags;
  const existing = findStore(folder);
  const stored = existing?.manifest.plan.model.spec;
  const plan = planOf(
    stored ? { ...request, model: inStoredForm(request.model, stored) } : request,
  );
  const definition: StudyDefinition = {
    plan: planToStore(plan, existing),
    others: request.others ?? new Map(),
  };
  if (slurm) return submitToSlurm(request, definition, folder, existing, slurm);

  const store = openOrCreateStore(folder, existing, definition);
  if (shard) store.shards = shard.count;
  const solved = await resume(
    store,
    shard ?? WHOLE_STUDY,
    (remainder) => solveWithProgress(request, definition.plan, remainder),
    quiet,
  );
  const notes = [...request.notes, ...patternNotes(plan), ...solved.notes];
  if (!shard) return concludeRun(await writeStoredResults(store, request.to), notes, quiet);

  if (solved.health) concludeRun({ result: { health: solved.health }, written: [] }, notes, quiet);
  if (quiet) return;
  for (const note of idleShardNotes(definition, shard.count)) printMessage(labelled("Note", note));
  const complete =
    `${shard.index}/${shard.count} is complete, with ${plural(solved.chunks, "chunk")}. ` +
    `When all are, blendode merge ${quote(folder)} writes the files.`;
  printMessage(labelled("Shard", complete));
}

export async function runRequestedStudy(request: StudyRequest): Promise<void> {
  const { to, others, notes, flags } = request;
  if (flags.checkpoint !== undefined) return runWithCheckpoints(request, flags.checkpoint);
  const plan = planOf(request);
  const results = await writeResults(plan, solveWithProgress(request, plan), to, others);
  concludeRun(results, [...notes, ...patternNotes(plan)], flags.quiet);
}
