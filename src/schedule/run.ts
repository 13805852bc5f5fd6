import type { Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import type { Progress, Request, Settings } from "../job/request.js";
import type { System } from "../model/system/system.js";
import { HOST } from "../tuning/scheduling.js";
import { Cores } from "./cores.js";
import type { Platform } from "./platform.js";
import type { Resources } from "./resources.js";
import { Throttle, unlessStopped } from "./waiting.js";

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}

/** What the parts of one call of `solve` share: the job, its progress, its notes and its times. */
export class Run {
  readonly job: Job;
  readonly inputs: Inputs;
  readonly settings: Settings;
  readonly seconds = { compile: 0, audit: 0 };
  /** Members whose result is final, not counting the rung in progress. */
  settled = 0;
  phase: Progress["phase"] = "solving";
  /** What was last reported. */
  private finished = 0;
  private fraction = 0;
  private readonly throttle = new Throttle();

  constructor(
    readonly system: System,
    request: Request,
    readonly platform: Platform,
    readonly resources: Resources,
    /** Runs that go on together have the same. */
    readonly cores = new Cores(request.settings.workers ?? platform.cores()),
    readonly notes = new Set<string>(),
  ) {
    this.job = request.job;
    this.inputs = request.inputs;
    this.settings = request.settings;
  }

  /** Waits for `work`, but no longer than until the run is stopped. */
  unlessStopped<T>(work: Promise<T>): Promise<T> {
    return unlessStopped(work, this.settings.signal);
  }

  /** A run of some of its members that goes on beside it, with times and progress of its own. */
  beside(inputs: Inputs, signal?: AbortSignal, onProgress?: Settings["onProgress"]): Run {
    const request = { job: this.job, inputs, settings: { ...this.settings, signal, onProgress } };
    return new Run(this.system, request, this.platform, this.resources, this.cores, this.notes);
  }

  /** Ends the task between two passes over the members, if they are enough for a page to notice. */
  async yieldToHost(): Promise<void> {
    if (this.inputs.count >= HOST.manyMembers) await this.platform.pause();
  }

  /** Does some work, and counts its time as compiling. */
  async compiling<T>(compile: () => Promise<T>): Promise<T> {
    const start = performance.now();
    if (this.phase === "solving") this.reportProgress(0, 0, "compiling");
    try {
      return await this.unlessStopped(compile());
    } finally {
      this.seconds.compile += secondsSince(start);
    }
  }

  /** Does some work, and counts its time as auditing, apart from what it spends compiling. */
  async auditing<T>(work: () => Promise<T>): Promise<T> {
    const start = performance.now();
    const compiledBefore = this.seconds.compile;
    this.phase = "auditing";
    const result = await work();
    this.phase = "solving";
    this.seconds.audit += secondsSince(start) - (this.seconds.compile - compiledBefore);
    return result;
  }

  /**
   * Throws if the run was stopped. From time to time it reports progress: the members that have
   * finished on this rung, and the shares of their spans that those under way have covered.
   */
  tick(finished: number, underWay: () => number): void {
    const { signal, onProgress } = this.settings;
    signal?.throwIfAborted();
    if (!onProgress || !this.throttle.isDue()) return;
    if (this.phase === "auditing") this.reportProgress(0, 0);
    else this.reportProgress(finished, underWay());
  }

  /** A member may start again on a higher rung, but what is reported never falls. */
  reportProgress(finishedOnRung: number, underWay: number, phase = this.phase): void {
    const total = this.inputs.count;
    const finished = this.settled + finishedOnRung;
    const fraction = total === 0 ? 1 : Math.min(1, (finished + underWay) / total);
    this.finished = Math.max(this.finished, finished);
    this.fraction = Math.max(this.fraction, fraction);
    this.settings.onProgress?.({ finished: this.finished, total, fraction: this.fraction, phase });
  }
}
