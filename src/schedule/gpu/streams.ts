// A stream is one rung's batches, with the members of any number of runs passing through them.
import type { Sources } from "../../backends/gpu/code/source.js";
import { GpuBatch } from "../../backends/gpu/runtime/batch.js";
import { classified } from "../../backends/gpu/runtime/faults.js";
import type { Pipelines } from "../../backends/gpu/runtime/pipelines.js";
import { totalBytes, Workspace, type Capacity } from "../../backends/gpu/runtime/workspace.js";
import { batchSettingsOf } from "../../job/job.js";
import type { Rung } from "../../job/rung.js";
import type { Table } from "../place.js";
import type { Run } from "../run.js";
import { JointQueue, type Feed } from "./joint-queue.js";
import { runRounds } from "./rounds.js";

/** The stream that a run would open. */
export interface StreamPlan {
  readonly device: GPUDevice;
  readonly rung: Rung;
  readonly sources: Sources;
  readonly pipelines: Pipelines;
  readonly table: Table;
  readonly capacity: Capacity;
  /** The members that the capacity was chosen for. */
  readonly members: number;
  /** The most bytes that all streams on the device may hold. */
  readonly budget: number;
}

class Stream {
  /** Settles when it has given up its buffers. It rejects with the fault that ended it. */
  readonly ended: Promise<void>;
  private readonly queue: JointQueue;
  /** One for each run that has members in it. */
  private readonly rejections = new Set<(error: unknown) => void>();
  private isOpen = true;

  /** The run that opens it lends it the job and the signal, which the others have too. */
  constructor(
    private readonly run: Run,
    readonly plan: StreamPlan,
    room: Promise<void>,
  ) {
    this.queue = new JointQueue(plan.table);
    this.ended = this.#flow(room);
  }

  get bytes(): number {
    return totalBytes(this.plan.sources, this.plan.capacity);
  }

  /** It takes no more members than it was sized for, so that a wider one is opened for a crowd. */
  accepts({ device, sources, table }: StreamPlan, count: number): boolean {
    const { plan } = this;
    const isAlike = device === plan.device && sources === plan.sources && table === plan.table;
    return this.isOpen && isAlike && this.queue.unfinished + count <= plan.members;
  }

  /** The last run to leave waits for the end, so that the buffers are free for its next rung. */
  solve(feed: Feed): Promise<void> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.rejections.delete(reject);
        if (this.queue.unfinished > 0) return resolve();
        this.isOpen = false;
        resolve(this.ended);
      };
      this.rejections.add(reject);
      this.queue.add(feed, leave);
    });
  }

  async #flow(room: Promise<void>): Promise<void> {
    const { run } = this;
    let workspace: Workspace | undefined;
    try {
      await room;
      workspace = await this.#allocate();
      await runRounds(run, this.plan.rung, this.queue, this.#batchesIn(workspace));
      run.resources.keepWorkspace(workspace);
    } catch (error) {
      this.isOpen = false;
      workspace?.destroy();
      for (const reject of this.rejections) reject(error);
      throw error;
    }
  }

  async #allocate(): Promise<Workspace> {
    const { device, sources, pipelines, capacity } = this.plan;
    const willDo = (old: Workspace): boolean =>
      old.device === device &&
      old.sources === sources &&
      JSON.stringify(old.capacity) === JSON.stringify(capacity);
    const reused = this.run.resources.takeWorkspace(willDo);
    return reused ?? Workspace.allocate(device, sources, pipelines, capacity);
  }

  #batchesIn(workspace: Workspace): GpuBatch[] {
    const settings = batchSettingsOf(this.run.job);
    try {
      return Array.from(
        { length: workspace.capacity.batches },
        (_, index) => new GpuBatch(workspace, index, settings, this.plan.table.kept?.values),
      );
    } catch (error) {
      throw classified(error);
    }
  }
}

/**
 * The streams of the runs that go on together. Several rungs flow at once if the memory budget has
 * room for them all. If not, the later ones wait until the earlier have run dry.
 */
export class Streams {
  /** Oldest first, each with a promise that resolves when it is no longer here. */
  private readonly streams = new Map<Stream, Promise<unknown>>();

  /** Solves a run's members in a stream that is open to them, or else in a new one. */
  solve(plan: StreamPlan, feed: Feed): Promise<void> {
    const open = [...this.streams.keys()].find((old) => old.accepts(plan, feed.queue.waiting));
    return (open ?? this.#open(plan, feed.run)).solve(feed);
  }

  #open(plan: StreamPlan, run: Run): Stream {
    const stream = new Stream(run, plan, this.#roomFor(plan, run));
    const forget = (): boolean => this.streams.delete(stream);
    this.streams.set(stream, stream.ended.then(forget, forget));
    return stream;
  }

  async #roomFor({ device, sources, capacity, budget }: StreamPlan, run: Run): Promise<void> {
    let earlier = [...this.streams.keys()].filter(({ plan }) => plan.device === device);
    const room = budget - totalBytes(sources, capacity);
    while (earlier.reduce((sum, { bytes }) => sum + bytes, 0) > room) {
      await run.unlessStopped(Promise.race(earlier.map((stream) => this.streams.get(stream))));
      earlier = earlier.filter((stream) => this.streams.has(stream));
    }
  }
}
