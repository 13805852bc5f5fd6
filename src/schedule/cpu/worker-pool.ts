import { outcomeOf, scatter, type Results } from "../../job/results.js";
import type { CpuAssignment } from "./assignment.js";
import { gather } from "../../job/inputs.js";
import { Outcome } from "../../job/outcome.js";
import type { Thread } from "../platform.js";
import type { Queue } from "../queue.js";
import type { Run } from "../run.js";
import { workerSource } from "./worker.generated.js";

/** The work in one share, in milliseconds: far above the cost of a message, and too little to wait long for at the end. */
const SHARE_TIME = 20;
/** A worker has its next share at hand while the calling thread is too busy to answer. */
const SHARES_IN_HAND = 2;

interface Helper {
  thread: Thread | undefined;
  /** Whether it has answered its assignment. */
  ready: boolean;
  /** The shares that it owes, oldest first. */
  readonly owed: Uint32Array[];
}

/** Workers that take shares of a queue beside the calling thread. They share no memory, so a page needs no isolation. */
export class Pool {
  /** The calling thread's pace, which sizes the shares. */
  membersPerMillisecond = 0;
  private readonly helpers: Helper[] = [];
  private onIdle = (): void => {};

  constructor(
    private readonly run: Run,
    private readonly assignment: CpuAssignment,
    private readonly queue: Queue,
  ) {}

  get size(): number {
    return this.helpers.length;
  }

  add(): void {
    const helper: Helper = { thread: undefined, ready: false, owed: [] };
    this.helpers.push(helper);
    try {
      helper.thread =
        this.run.resources.takeThread() ?? this.run.platform.startThread(workerSource);
      helper.thread.listen(
        (results) => this.answered(helper, results as Results | null),
        (error) => this.failed(helper, error),
      );
      helper.thread.post(this.assignment);
    } catch (error) {
      this.failed(helper, error);
    }
  }

  /** Resolves when no worker owes anything. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve;
      this.checkIdle();
    });
  }

  /** A worker that still has something to say is ended, since the next run would take that for its own. */
  close(): void {
    for (const helper of this.helpers) {
      if (helper.thread && helper.ready && helper.owed.length === 0)
        this.run.resources.keepThread(helper.thread);
      else helper.thread?.terminate();
      helper.thread = undefined;
    }
  }

  private answered(helper: Helper, results: Results | null): void {
    const { queue } = this;
    if (!helper.thread) return;
    helper.ready = true;
    const members = results && helper.owed.shift();
    if (members) {
      scatter(results, queue.block, members);
      for (let i = 0; i < members.length; i++)
        if (outcomeOf(results, i) === Outcome.Ok) queue.succeeded++;
    }
    while (helper.owed.length < SHARES_IN_HAND && queue.waiting > 0) {
      const fairShare = queue.waiting / (2 * SHARES_IN_HAND * (this.size + 1));
      const share = queue.takeMany(
        Math.ceil(Math.min(fairShare, SHARE_TIME * this.membersPerMillisecond)) || 1,
      );
      helper.owed.push(share);
      helper.thread.post(gather(queue.inputs, share));
    }
    this.checkIdle();
  }

  /** Its members stay unsolved, and the calling thread takes them up. */
  private failed(helper: Helper, error: unknown): void {
    this.run.notes.add(
      `A worker failed (${error instanceof Error ? error.message : "it could not start"}), so fewer threads ran.`,
    );
    helper.thread?.terminate();
    helper.thread = undefined;
    helper.owed.length = 0;
    this.checkIdle();
  }

  private checkIdle(): void {
    if (this.helpers.every(({ owed }) => owed.length === 0)) this.onIdle();
  }
}
