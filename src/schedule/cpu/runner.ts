import { compileCpu } from "../../backends/cpu/compile.js";
import { cpuBatchFor, type CpuAssignment } from "./assignment.js";
import type { Job } from "../../job/job.js";
import type { Rung } from "../../job/rung.js";
import { Lockstep } from "../lockstep.js";
import { Pool } from "./worker-pool.js";
import type { Queue } from "../queue.js";
import type { Run } from "../run.js";

/** The calling thread works this many milliseconds at a time, so that a page stays responsive and a signal is heard. */
const SLICE = 8;
/** Steps between looks at the clock, for a model of one state. */
const STEPS_PER_LOOK = 256;
/** A worker takes some tens of milliseconds to start, so one is added for each so many of work ahead. */
const WORK_PER_WORKER = 150;

/** Solves a queue's members in f64, on the calling thread and as many workers as are asked for or worth starting. */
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
  const lockstep = new Lockstep(
    { ...assignment, userFunction: system.functions?.rhs },
    cpuBatchFor(assignment, system.functions),
  );
  lockstep.serve(queue);
  const pool = new Pool(run, assignment, queue);
  // A user's function cannot be sent to another thread.
  const mostWorkers = system.functions
    ? 0
    : Math.min((threads ?? platform.cores()) - 1, queue.waiting - 1);
  const stepsPerLook = Math.ceil(STEPS_PER_LOOK / system.size);
  let [time, taken] = [0, 0];
  try {
    if (threads !== undefined) while (pool.size < mostWorkers) pool.add();
    for (let busy = true; busy;) {
      const [start, waiting] = [performance.now(), queue.waiting];
      do for (let i = 0; i < stepsPerLook && busy; i++) busy = lockstep.round();
      while (busy && performance.now() - start < SLICE);
      // Older slices count for less, since the first ones run before the engine has optimised anything.
      time = 0.8 * time + performance.now() - start;
      taken = 0.8 * taken + waiting - queue.waiting;
      pool.membersPerMillisecond = taken / time;
      const worthwhile = run.resources.idleThreads > 0 ? SLICE : WORK_PER_WORKER;
      if (
        pool.size < mostWorkers &&
        queue.waiting > (pool.size + 1) * worthwhile * pool.membersPerMillisecond
      ) {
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
