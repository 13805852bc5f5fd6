import { compileCpu } from "../../backends/cpu/compile.js";
import type { Job } from "../../job/job.js";
import type { Outcome } from "../../job/outcome.js";
import type { Rung } from "../../job/rung.js";
import { CPU_SCHEDULE } from "../../tuning/scheduling.js";
import type { Lockstep } from "../lockstep.js";
import type { Queue, Supply } from "../queue.js";
import type { Run } from "../run.js";
import { cpuLockstepFor, type CpuAssignment } from "./assignment.js";
import { WorkerPool } from "./worker-pool.js";

/** Steps members for one slice of time. False when it has none left. */
function workForSlice(lockstep: Lockstep, stepsPerLook: number): boolean {
  const end = performance.now() + CPU_SCHEDULE.slice;
  do {
    for (let i = 0; i < stepsPerLook; i++) {
      if (!lockstep.round()) return false;
    }
  } while (performance.now() < end);
  return true;
}

/** Shares a queue between the calling thread and the workers. It is that thread's supply. */
class CpuRunner implements Supply {
  readonly inputs: Supply["inputs"];
  readonly results: Supply["results"];
  private readonly pool: WorkerPool;
  /** The calling thread's, once that has had to work. */
  private lockstep: Lockstep | undefined;
  private readonly size: number;
  private lastWorkerAt = -Infinity;

  constructor(
    private readonly run: Run,
    private readonly assignment: CpuAssignment,
    private readonly queue: Queue,
    private readonly mostWorkers: number,
  ) {
    this.inputs = queue.inputs;
    this.results = queue.results;
    this.size = queue.waiting;
    this.pool = new WorkerPool(run, assignment, queue);
  }

  get waiting(): number {
    return this.isLeftToWorkers ? 0 : this.queue.waiting;
  }

  take(): number {
    return this.queue.take();
  }

  finish(member: number, outcome: Outcome): void {
    this.queue.finish(member, outcome);
  }

  async solve(): Promise<void> {
    const { run, pool, queue } = this;
    try {
      while (queue.waiting > 0) await (this.isLeftToWorkers ? this.#oversee() : this.#work());
      await run.unlessStopped(pool.idle());
    } finally {
      pool.close();
      for (let worker = 1; worker < pool.size; worker++) run.cores.endTurn();
    }
  }

  private get isLeftToWorkers(): boolean {
    return this.run.cores.isDeviceBusy && this.mostWorkers > 0 && !this.pool.hasFailed;
  }

  /** Waits for a change. Another worker is added for as long as the members last. */
  async #oversee(): Promise<void> {
    const { run, pool, queue } = this;
    const hasWaited = performance.now() - this.lastWorkerAt > CPU_SCHEDULE.workPerWorker;
    const isCheap = run.resources.idleThreads > 0 && pool.size < queue.waiting;
    if (hasWaited || isCheap) this.#addWorker();
    if (pool.hasFailed) return;
    await run.unlessStopped(run.cores.bell.next());
    run.tick(queue.succeeded, () => 0);
  }

  /** Works on the calling thread, until no member is left for it. */
  async #work(): Promise<void> {
    const { run, pool, queue } = this;
    const { system, platform, settings } = run;
    this.lockstep ??= cpuLockstepFor(this.assignment, system.functions);
    const { lockstep } = this;
    const stepsPerLook = Math.ceil(CPU_SCHEDULE.stepsPerLook / system.size);
    const wantsWorker = (): boolean => pool.size < Math.min(this.mostWorkers, this.size - 1);

    lockstep.serve(this);
    let mayAdd = settings.workers !== undefined;
    while (mayAdd && wantsWorker()) mayAdd = this.#addWorker();
    let busy = true;
    while (busy) {
      const start = performance.now();
      const waitingAtStart = queue.waiting;
      busy = workForSlice(lockstep, stepsPerLook);
      pool.pace.add(waitingAtStart - queue.waiting, performance.now() - start);
      if (wantsWorker() && this.#isWorthAWorker()) {
        // Starting a worker takes as long as a slice, so it gets a task of its own.
        await platform.pause();
        this.#addWorker();
      }
      run.tick(queue.succeeded, () => lockstep.partialProgress());
      if (busy) await platform.pause();
    }
  }

  /** Whether enough work lies ahead to pay for one more worker. An idle one costs little. */
  #isWorthAWorker(): boolean {
    const { run, pool, queue } = this;
    const hasIdle = run.resources.idleThreads > 0;
    const leastWork = hasIdle ? CPU_SCHEDULE.slice : CPU_SCHEDULE.workPerWorker;
    return queue.waiting > (pool.size + 1) * leastWork * pool.pace.membersPerMillisecond;
  }

  /** False if no core is free. The first worker has the turn that the run began with. */
  #addWorker(): boolean {
    const { run, pool } = this;
    if (pool.size > 0 && !run.cores.takeFreeTurn()) return false;
    this.lastWorkerAt = performance.now();
    pool.add();
    return true;
  }
}

/**
 * Solves a queue's members in f64, on as many workers as are asked for or worth starting. The
 * calling thread takes part unless the device needs it.
 */
export async function runOnCpu(run: Run, job: Job, rung: Rung, queue: Queue): Promise<void> {
  const { system, platform, cores } = run;
  const program = await run.compiling(() => compileCpu(system, rung.schemes, platform.pause));
  const assignment: CpuAssignment = { job, rung, program, constants: system.programs.constants };
  const turn = cores.takeTurn();
  try {
    await run.unlessStopped(turn);
    // A user's function cannot be sent to another thread.
    await new CpuRunner(run, assignment, queue, system.functions ? 0 : cores.spare).solve();
    const unsolved = queue.unsolved();
    if (unsolved) await new CpuRunner(run, assignment, unsolved, 0).solve();
  } finally {
    void turn.then(() => cores.endTurn());
  }
}
