import { compileCpu } from "../../backends/cpu/compile.js";
import type { Job } from "../../job/job.js";
import type { Rung } from "../../job/rung.js";
import { CPU_SCHEDULE } from "../../tuning/scheduling.js";
import type { Lockstep } from "../lockstep.js";
import type { Queue } from "../queue.js";
import type { Run } from "../run.js";
import { cpuLockstepFor, type CpuAssignment } from "./assignment.js";
import { WorkerPool } from "./worker-pool.js";

/** How fast the calling thread takes members from the queue. Recent slices count for most. */
class Pace {
  private members = 0;
  private milliseconds = 0;

  add(members: number, milliseconds: number): void {
    this.members = CPU_SCHEDULE.paceMemory * this.members + members;
    this.milliseconds = CPU_SCHEDULE.paceMemory * this.milliseconds + milliseconds;
  }

  get membersPerMillisecond(): number {
    return this.members / this.milliseconds;
  }
}

/** Steps members for one slice of time. False when the queue is finished. */
function workForSlice(lockstep: Lockstep, stepsPerLook: number): boolean {
  const end = performance.now() + CPU_SCHEDULE.slice;
  do {
    for (let i = 0; i < stepsPerLook; i++) {
      if (!lockstep.round()) return false;
    }
  } while (performance.now() < end);
  return true;
}

/** Whether enough work lies ahead to pay for one more worker. An idle one costs next to nothing. */
function isWorthAWorker(run: Run, pool: WorkerPool, queue: Queue): boolean {
  const leastWork = run.resources.idleThreads > 0 ? CPU_SCHEDULE.slice : CPU_SCHEDULE.workPerWorker;
  return queue.waiting > (pool.size + 1) * leastWork * pool.membersPerMillisecond;
}

/**
 * Solves a queue's members in f64, on the calling thread and on as many workers as are asked for or
 * worth starting.
 */
export async function runOnCpu(
  run: Run,
  job: Job,
  rung: Rung,
  queue: Queue,
  threads = run.settings.workers,
): Promise<void> {
  const { system, platform } = run;
  const program = await run.compiling(() => compileCpu(system, rung.schemes, platform.pause));
  const assignment: CpuAssignment = { job, rung, program, constants: system.programs.constants };
  const lockstep = cpuLockstepFor(assignment, system.functions);
  const pool = new WorkerPool(run, assignment, queue);
  // A user's function cannot be sent to another thread.
  const mostThreads = system.functions ? 1 : Math.min(threads ?? platform.cores(), queue.waiting);
  const mayAddWorker = (): boolean => pool.size + 1 < mostThreads;
  const stepsPerLook = Math.ceil(CPU_SCHEDULE.stepsPerLook / system.size);
  const pace = new Pace();

  lockstep.serve(queue);
  try {
    while (threads !== undefined && mayAddWorker()) pool.add();
    let busy = true;
    while (busy) {
      const start = performance.now();
      const waitingAtStart = queue.waiting;
      busy = workForSlice(lockstep, stepsPerLook);
      pace.add(waitingAtStart - queue.waiting, performance.now() - start);
      pool.membersPerMillisecond = pace.membersPerMillisecond;
      if (mayAddWorker() && isWorthAWorker(run, pool, queue)) {
        // Starting a worker takes as long as a slice, so it gets a task of its own.
        await platform.pause();
        pool.add();
      }
      run.tick(queue.succeeded, () => lockstep.partialProgress());
      if (busy) await platform.pause();
    }
    await run.unlessStopped(pool.idle());
  } finally {
    pool.close();
  }
  const unsolved = queue.unsolved();
  if (unsolved) await runOnCpu(run, job, rung, unsolved, 1);
}
