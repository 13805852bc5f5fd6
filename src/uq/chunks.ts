// Solves a study's chunks, several at once on a GPU, and delivers them in order.
import { chooseBackend, once, type Choice, type Choose } from "../api/choose-backend.js";
import { checkCallersObjects } from "../api/options/settings.js";
import { Series } from "../api/series.js";
import type { Platform } from "../schedule/platform.js";
import { CPU_COST } from "../tuning/costs.js";
import { JointClock, JointProgress, type Flight } from "./in-flight.js";
import type { Plan } from "./plan.js";
import { bytesToReduce } from "./reduce.js";
import { canStayOnDevice, membersInChunk, requestFor, solveChunk } from "./solve-chunk.js";
import type { Chunk, Controls } from "./types.js";

/** What is left of a study that has begun. */
export interface Remainder {
  /** The chunks to solve, whose progress is then the whole. */
  readonly chunks: readonly number[];
  /** Whether stored chunks were solved on a GPU, which `auto` then keeps to. */
  readonly beganOnGpu: boolean;
}

const AS_IT_BEGAN: Choice = {
  backend: "gpu",
  note: "The GPU ran, since the study's stored chunks were solved on one.",
};

/** It follows from the study alone, so all chunks and shards agree, on any number of cores. */
function choiceFor(plan: Plan, beganOnGpu: boolean): Choose {
  return once(async (run) => {
    const choice = await chooseBackend(run, {
      size: plan.design.size,
      atOnce: Infinity,
      threads: CPU_COST.nominalThreads,
      paidFor: 0,
      inputsOf: (members) => requestFor(plan, members, {}).request.inputs,
    });
    return beganOnGpu && choice.backend === "cpu" ? AS_IT_BEGAN : choice;
  });
}

/** The chunks that have been started and not yet delivered. */
class Pipeline {
  private readonly series: Series;
  private readonly stopper = new AbortController();
  private readonly signal: AbortSignal;
  private readonly progress: JointProgress | undefined;
  private readonly clock = new JointClock();
  private readonly flights: Promise<Flight & { readonly chunk: Chunk }>[] = [];
  private started = 0;
  /** The members of the chunks that have not started. */
  private following: number;
  /** Settles when the last chunk to start has been sampled. */
  private sampling: Promise<void> = Promise.resolve();

  constructor(
    private readonly plan: Plan,
    private readonly platform: Platform,
    private readonly controls: Controls,
    private readonly remainder: Remainder | undefined,
  ) {
    const { onProgress, signal } = checkCallersObjects(controls);
    const chunkSize = membersInChunk(plan, 0);
    this.following =
      remainder?.chunks.reduce((sum, index) => sum + membersInChunk(plan, index), 0) ??
      plan.design.size;
    this.progress = onProgress && new JointProgress(this.following, onProgress);
    this.signal = AbortSignal.any([this.stopper.signal, ...(signal ? [signal] : [])]);
    this.series = new Series(plan.model, platform, {
      chunkSize,
      chunks: this.chunks,
      keeps: canStayOnDevice(plan, chunkSize),
      bytesToUse: bytesToReduce(plan.width),
      choose: choiceFor(plan, remainder?.beganOnGpu ?? false),
      onWidened: () => this.#fill(),
    });
  }

  get chunks(): number {
    return this.remainder?.chunks.length ?? this.plan.chunks;
  }

  async next(): Promise<Chunk> {
    this.signal.throwIfAborted();
    this.#fill();
    const { chunk, ...flight } = await this.flights[0];
    this.signal.throwIfAborted();
    void this.flights.shift();
    this.progress?.shift();
    const seconds = this.clock.charge(chunk.health.seconds, flight);
    return { ...chunk, health: { ...chunk.health, seconds } };
  }

  /** Stops the chunks in flight, and frees what they held. */
  async close(): Promise<void> {
    this.stopper.abort(new DOMException("The study has ended.", "AbortError"));
    await Promise.allSettled(this.flights);
    await this.series.dispose();
  }

  #fill(): void {
    while (this.flights.length < this.series.width && this.started < this.chunks) {
      const flight = this.#fly(this.remainder?.chunks[this.started] ?? this.started);
      // A failure is met in its turn, after the chunks before it have been delivered.
      flight.catch(() => {});
      this.flights.push(flight);
      this.started++;
    }
  }

  async #fly(index: number): Promise<Flight & { readonly chunk: Chunk }> {
    const { plan, series, signal } = this;
    this.following -= membersInChunk(plan, index);
    const { following } = this;
    const controls = { ...this.controls, signal, onProgress: this.progress?.add() };
    // Each is sampled in a task of its own.
    this.sampling = this.sampling.then(() => this.platform.pause());
    await this.sampling;
    signal.throwIfAborted();
    const start = performance.now();
    const chunk = await solveChunk(plan, index, controls, (request, use) =>
      series.solve(request, following, use),
    );
    return { chunk, start, end: performance.now() };
  }
}

/** Every chunk in order, or those that remain. Only a bounded number are solved ahead. */
export async function* solveChunks(
  plan: Plan,
  platform: Platform,
  controls: Controls,
  remainder?: Remainder,
): AsyncGenerator<Chunk> {
  const pipeline = new Pipeline(plan, platform, controls, remainder);
  try {
    for (let done = 0; done < pipeline.chunks; done++) yield await pipeline.next();
  } finally {
    await pipeline.close();
  }
}
