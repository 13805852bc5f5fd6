import type { Batch } from "../../backends/interface.js";
import type { Rung } from "../../job/rung.js";
import { GPU_SCHEDULE } from "../../tuning/scheduling.js";
import { Lockstep } from "../lockstep.js";
import type { Queue } from "../queue.js";
import type { Run } from "../run.js";
import type { SlotGroup } from "../slot-group.js";

/**
 * Solves a queue's members in some batches. Each batch goes through its rounds on its own, so the
 * GPU works on one while the CPU judges another. The first failure stops them all.
 */
export async function runRounds(
  run: Run,
  rung: Rung,
  queue: Queue,
  batches: Batch[],
): Promise<void> {
  const { constants } = run.system.guardedPrograms;
  const lockstep = new Lockstep({ job: run.job, rung, constants }, batches);
  const underWay = (): number => lockstep.partialProgress();
  const failures: unknown[] = [];
  const fail = (error: unknown): number => failures.push(error);
  const hasFailed = (): boolean => failures.length > 0;
  // The batches share one slice of time, since several readbacks can end in the same task. `Date`
  // allocates least of the clocks, but it can be set back.
  let sliceStart = 0;
  const sliceIsOver = (): boolean => Math.abs(Date.now() - sliceStart) > GPU_SCHEDULE.slice;

  async function runGroup(group: SlotGroup): Promise<void> {
    while (!hasFailed()) {
      while (group.hasUnvisited && !hasFailed()) {
        if (sliceIsOver()) {
          await run.platform.pause();
          sliceStart = Date.now();
        }
        lockstep.visit(group, GPU_SCHEDULE.slotsPerLook);
      }
      if (hasFailed() || !group.endRound()) return;
      await group.batch.attempt();
      lockstep.confirm(group);
      group.mergeInto(lockstep.groups);
      run.tick(queue.succeeded, underWay);
    }
  }

  lockstep.serve(queue);
  const allGroups = Promise.all(lockstep.groups.map((group) => runGroup(group).catch(fail)));
  await run.unlessStopped(allGroups).catch(fail);
  if (hasFailed()) throw failures[0];
}
