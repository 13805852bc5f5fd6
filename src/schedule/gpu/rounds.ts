import type { Batch } from "../../backends/interface.js";
import type { Rung } from "../../job/rung.js";
import { StateStore } from "../../step/state-store.js";
import { GPU_SCHEDULE } from "../../tuning/scheduling.js";
import { Lockstep } from "../lockstep.js";
import type { Queue } from "../queue.js";
import type { Run } from "../run.js";
import { disband, type SlotGroup } from "../slot-group.js";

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
  const store = new StateStore(batches.length * batches[0].slots, rung.schemes);
  const lockstep = new Lockstep({ job: run.job, rung, constants }, batches, store);
  const underWay = (): number => lockstep.partialProgress();
  let failure: { error: unknown } | undefined;
  let resumedAt = 0;
  const rounds = async (group: SlotGroup): Promise<void> => {
    while (!failure) {
      while (group.visited < group.size && !failure) {
        if (Math.abs(Date.now() - resumedAt) > GPU_SCHEDULE.slice) {
          await run.platform.pause();
          resumedAt = Date.now();
        }
        lockstep.visit(group, GPU_SCHEDULE.slotsPerLook);
      }
      if (failure || !group.endRound()) return;
      await group.batch.attempt();
      lockstep.confirm(group);
      disband(group, lockstep.crews);
      run.tick(queue.succeeded, underWay);
    }
  };
  lockstep.serve(queue);
  const fail = (error: unknown): unknown => (failure ??= { error });
  await run
    .unlessStopped(Promise.all(lockstep.crews.map((group) => rounds(group).catch(fail))))
    .catch(fail);
  if (failure) throw failure.error;
}
