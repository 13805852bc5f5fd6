import { gather } from "../../job/inputs.js";
import { Outcome } from "../../job/outcome.js";
import { outcomeOf, scatter, type Results } from "../../job/results.js";
import { CPU_SCHEDULE } from "../../tuning/scheduling.js";
import type { Thread } from "../platform.js";
import type { Queue } from "../queue.js";
import type { Run } from "../run.js";
import type { CpuAssignment } from "./assignment.js";
import { workerSource } from "./worker.generated.js";

interface PoolWorker {
  /** None once it has failed, or the pool is closed. */
  thread: Thread | undefined;
  /** Whether it has answered its assignment. */
  ready: boolean;
  /** The shares of members that it has yet to send back, oldest first. */
  readonly shares: Uint32Array[];
}

/**
 * Workers that take shares of a queue beside the calling thread. They share no memory, so a page
 * needs no isolation. A worker answers its assignment with null, and each share with its results.
 */
export class WorkerPool {
  /** The calling thread's pace, which sizes the shares. */
  membersPerMillisecond = 0;
  private readonly workers: PoolWorker[] = [];
  private onIdle = (): void => {};

  constructor(
    private readonly run: Run,
    private readonly assignment: CpuAssignment,
    private readonly queue: Queue,
  ) {}

  get size(): number {
    return this.workers.length;
  }

  add(): void {
    const { resources, platform } = this.run;
    const worker: PoolWorker = { thread: undefined, ready: false, shares: [] };
    this.workers.push(worker);
    try {
      worker.thread = resources.takeThread() ?? platform.startThread(workerSource);
      worker.thread.listen(
        (results) => this.answered(worker, results as Results | null),
        (error) => this.failed(worker, error),
      );
      worker.thread.post(this.assignment);
    } catch (error) {
      this.failed(worker, error);
    }
  }

  /** Resolves when no worker has a share. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve;
      this.checkIdle();
    });
  }

  /** A worker that has yet to answer is ended, since the next run would take that for its own. */
  close(): void {
    for (const worker of this.workers) {
      const { thread, ready, shares } = worker;
      if (thread && ready && shares.length === 0) this.run.resources.keepThread(thread);
      else thread?.terminate();
      worker.thread = undefined;
    }
  }

  private answered(worker: PoolWorker, results: Results | null): void {
    const { queue } = this;
    if (!worker.thread) return;
    worker.ready = true;
    if (results) this.collect(worker.shares.shift() as Uint32Array, results);
    while (worker.shares.length < CPU_SCHEDULE.sharesInHand && queue.waiting > 0) {
      const share = queue.takeMany(this.shareSize());
      worker.shares.push(share);
      worker.thread.post(gather(queue.inputs, share));
    }
    this.checkIdle();
  }

  private collect(members: Uint32Array, results: Results): void {
    scatter(results, this.queue.results, members);
    for (let i = 0; i < members.length; i++) {
      if (outcomeOf(results, i) === Outcome.Ok) this.queue.succeeded++;
    }
  }

  /** Toward the end the shares shrink, so that those in hand are at most half of what is left. */
  private shareSize(): number {
    const threads = this.size + 1;
    const fair = this.queue.waiting / (2 * CPU_SCHEDULE.sharesInHand * threads);
    const timely = CPU_SCHEDULE.shareTime * this.membersPerMillisecond;
    return Math.ceil(Math.min(fair, timely)) || 1;
  }

  /** Its members stay unsolved, and the calling thread takes them up. */
  private failed(worker: PoolWorker, error: unknown): void {
    const cause = error instanceof Error ? error.message : "it could not start";
    this.run.notes.add(`A worker failed (${cause}), so fewer threads ran.`);
    worker.thread?.terminate();
    worker.thread = undefined;
    worker.shares.length = 0;
    this.checkIdle();
  }

  private checkIdle(): void {
    if (this.workers.every(({ shares }) => shares.length === 0)) this.onIdle();
  }
}
