import { gather } from "../../job/inputs.js";
import { Outcome } from "../../job/outcome.js";
import { outcomeOf, scatter, type Results } from "../../job/results.js";
import { CPU_SCHEDULE } from "../../tuning/scheduling.js";
import type { Thread } from "../platform.js";
import type { Queue } from "../queue.js";
import type { Run } from "../run.js";
import type { CpuAssignment } from "./assignment.js";
import { workerSource } from "./worker.generated.js";

/** How fast one thread solves members. Recent work counts for most. */
class Pace {
  private members = 0;
  private milliseconds = 0;

  add(members: number, milliseconds: number): void {
    this.members = CPU_SCHEDULE.paceMemory * this.members + members;
    this.milliseconds = CPU_SCHEDULE.paceMemory * this.milliseconds + milliseconds;
  }

  get membersPerMillisecond(): number {
    return this.members / this.milliseconds || 0;
  }
}

interface PoolWorker {
  /** None once it has failed, or the pool is closed. */
  thread: Thread | undefined;
  /** When it last answered. None until it has answered its assignment. */
  answeredAt?: number;
  /** The shares of members that it has yet to send back, oldest first. */
  readonly shares: Uint32Array[];
}

/**
 * Workers that take shares of a queue beside the calling thread. They share no memory, so a page
 * needs no isolation. A worker answers its assignment with null, and each share with its results.
 */
export class WorkerPool {
  /** It sizes the shares. It is the calling thread's, or the workers' while the device has that. */
  readonly pace = new Pace();
  hasFailed = false;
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
    const worker: PoolWorker = { thread: undefined, shares: [] };
    this.workers.push(worker);
    try {
      worker.thread = resources.takeThread() ?? platform.startThread(workerSource);
      worker.thread.listen(
        (results) => this.#answered(worker, results as Results | null),
        (error) => this.#failed(worker, error),
      );
      worker.thread.post(this.assignment);
    } catch (error) {
      this.#failed(worker, error);
    }
  }

  /** Resolves when no worker has a share. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve;
      this.#checkIdle();
    });
  }

  /** A worker that has yet to answer is ended, since the next run would take that for its own. */
  close(): void {
    for (const worker of this.workers) {
      const { thread, answeredAt, shares } = worker;
      const isIdle = answeredAt !== undefined && shares.length === 0;
      if (thread && isIdle) this.run.resources.keepThread(thread);
      else thread?.terminate();
      worker.thread = undefined;
    }
  }

  #answered(worker: PoolWorker, results: Results | null): void {
    const { queue } = this;
    if (!worker.thread) return;
    const now = performance.now();
    if (results) {
      const share = worker.shares.shift() as Uint32Array;
      this.#collect(share, results);
      if (this.run.cores.isDeviceBusy)
        this.pace.add(share.length, now - (worker.answeredAt ?? now));
    }
    worker.answeredAt = now;
    while (worker.shares.length < CPU_SCHEDULE.sharesInHand && queue.waiting > 0) {
      const share = queue.takeMany(this.#shareSize());
      worker.shares.push(share);
      worker.thread.post(gather(queue.inputs, share));
    }
    this.#checkIdle();
  }

  #collect(members: Uint32Array, results: Results): void {
    scatter(results, this.queue.results, members);
    for (let i = 0; i < members.length; i++) {
      if (outcomeOf(results, i) === Outcome.Ok) this.queue.succeeded++;
    }
  }

  /** Toward the end the shares shrink, so that those in hand are at most half of what is left. */
  #shareSize(): number {
    const threads = this.size + 1;
    const fair = this.queue.waiting / (2 * CPU_SCHEDULE.sharesInHand * threads);
    const timely = CPU_SCHEDULE.shareTime * this.pace.membersPerMillisecond;
    return Math.ceil(Math.min(fair, timely)) || 1;
  }

  /** Its members stay unsolved, and the calling thread takes them up. */
  #failed(worker: PoolWorker, error: unknown): void {
    const cause = error instanceof Error ? error.message : "it could not start";
    this.run.notes.add(`A worker failed (${cause}), so fewer threads ran.`);
    worker.thread?.terminate();
    worker.thread = undefined;
    worker.shares.length = 0;
    this.hasFailed = true;
    this.#checkIdle();
  }

  #checkIdle(): void {
    this.run.cores.bell.ring();
    if (this.workers.every(({ shares }) => shares.length === 0)) this.onIdle();
  }
}
