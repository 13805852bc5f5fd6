import { classified } from "../../backends/gpu/runtime/faults.js";
import type { Batch } from "../../backends/interface.js";
import type { Rung } from "../../job/rung.js";
import { GPU_SCHEDULE } from "../../tuning/scheduling.js";
import { Lockstep } from "../lockstep.js";
import type { Run } from "../run.js";
import type { SlotGroup } from "../slot-group.js";
import { StreakSupervisor } from "../streaks.js";
import { Throttle } from "../waiting.js";
import type { JointQueue } from "./joint-queue.js";

/**
 * Solves a queue's members in some batches. Each batch goes through its rounds on its own, so the
 * GPU works on one while the CPU judges another. A batch that has run dry waits for more members,
 * for as long as another has any. The first failure stops them all.
 */
export async function runRounds(
  run: Run,
  rung: Rung,
  queue: JointQueue,
  batches: Batch[],
): Promise<void> {
  const { constants } = run.system.programsWithRounding;
  const lockstep = new Lockstep({ job: run.job, rung, constants }, batches, StreakSupervisor);
  const throttle = new Throttle();
  const failures: unknown[] = [];
  function fail(error: unknown): void {
    failures.push(error);
    queue.bell.ring();
  }
  const hasFailed = (): boolean => failures.length > 0;
  // The batches share one slice of time, since several readbacks can end in the same task. `Date`
  // allocates least of the clocks, but it can be set back.
  let sliceStart = 0;
  const sliceIsOver = (): boolean => Math.abs(Date.now() - sliceStart) > GPU_SCHEDULE.slice;

  async function startNewSlice(): Promise<void> {
    await run.platform.pause();
    sliceStart = Date.now();
  }

  async function playRound(group: SlotGroup): Promise<void> {
    while (group.hasUnvisited && !hasFailed()) {
      if (sliceIsOver()) await startNewSlice();
      lockstep.visit(group, GPU_SCHEDULE.slotsPerLook);
    }
    if (hasFailed()) return;
    if (group.endRound()) await group.batch.attempt();
    lockstep.confirm(group);
    group.mergeInto(lockstep.groups);
  }

  /** What this throws is the user's own: their signal's reason, or an error in their callback. */
  function afterRound(): void {
    const { signal, onProgress } = run.settings;
    queue.bell.ring();
    run.cores.bell.ring();
    signal?.throwIfAborted();
    if (onProgress && throttle.isDue()) queue.reportProgress(lockstep.partialProgress());
  }

  async function runGroup(group: SlotGroup): Promise<void> {
    while (!hasFailed() && queue.unfinished > 0) {
      lockstep.enlist(group);
      if (group.size === 0) {
        await queue.bell.next();
        continue;
      }
      await playRound(group).catch((error) => Promise.reject(classified(error)));
      afterRound();
    }
  }

  lockstep.serve(queue);
  const allGroups = Promise.all(lockstep.groups.map((group) => runGroup(group).catch(fail)));
  await run.unlessStopped(allGroups).catch(fail);
  if (hasFailed()) throw failures[0];
}
