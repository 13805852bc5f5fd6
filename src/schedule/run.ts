import type { System } from "../model/system/system.js";
import type { Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import type { Request, Settings } from "../api/options.js";
import type { Platform } from "./platform.js";
import type { Resources } from "./resources.js";
import type { Progress } from "../api/types.js";

/** The least time between two reports of progress, in milliseconds. */
const PROGRESS_INTERVAL = 50;
const MANY_MEMBERS = 8192;

/** A signal that fires with the first of two, where there are two. */
export function either(
  a: AbortSignal | undefined,
  b: AbortSignal | undefined,
): AbortSignal | undefined {
  return a && b ? AbortSignal.any([a, b]) : (a ?? b);
}

/** What the parts of one call of `solve` share: the job, and the account that they give of it. */
export class Run {
  readonly job: Job;
  readonly inputs: Inputs;
  readonly settings: Settings;
  readonly notes = new Set<string>();
  readonly seconds = { compile: 0, audit: 0 };
  /** Members whose result is final, not counting the rung in progress. */
  settled = 0;
  phase: Progress["phase"] = "solving";
  private finished = 0;
  private fraction = 0;
  private reportedAt = -Infinity;

  constructor(
    readonly system: System,
    request: Request,
    readonly platform: Platform,
    readonly resources: Resources,
  ) {
    ({ job: this.job, inputs: this.inputs, settings: this.settings } = request);
  }

  /** Waits for `work`, but no longer than until the run is stopped. */
  async unlessStopped<T>(work: Promise<T>): Promise<T> {
    const { signal } = this.settings;
    if (!signal) return work;
    let stop = (): void => {};
    const stopped = new Promise<never>((_, reject) => (stop = () => reject(signal.reason)));
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop);
    try {
      return await Promise.race([stopped, work]);
    } finally {
      signal.removeEventListener("abort", stop);
    }
  }

  /** Ends the task between two passes over the members, if there are enough of them for a page to notice. */
  async yieldToHost(): Promise<void> {
    if (this.inputs.count >= MANY_MEMBERS) await this.platform.pause();
  }

  async compiling<T>(compile: () => Promise<T>): Promise<T> {
    const start = performance.now();
    if (this.phase === "solving") this.report(0, 0, "compiling");
    try {
      return await this.unlessStopped(compile());
    } finally {
      this.seconds.compile += (performance.now() - start) / 1000;
    }
  }

  async auditing<T>(work: () => Promise<T>): Promise<T> {
    const [start, compiled] = [performance.now(), this.seconds.compile];
    this.phase = "auditing";
    const result = await work();
    this.phase = "solving";
    this.seconds.audit += (performance.now() - start) / 1000 - (this.seconds.compile - compiled);
    return result;
  }

  /** Throws if the run was stopped. From time to time, reports the members finished on this rung, and the shares of those under way. */
  tick(finished: number, underWay: () => number): void {
    this.settings.signal?.throwIfAborted();
    if (!this.settings.onProgress || performance.now() - this.reportedAt < PROGRESS_INTERVAL)
      return;
    this.reportedAt = performance.now();
    if (this.phase === "auditing") this.report(0, 0);
    else this.report(finished, underWay());
  }

  report(finished: number, underWay: number, phase = this.phase): void {
    const [total, settled] = [this.inputs.count, this.settled];
    this.fraction = Math.max(
      this.fraction,
      Math.min(1, total === 0 ? 1 : (settled + finished + underWay) / total),
    );
    this.finished = Math.max(this.finished, settled + finished);
    this.settings.onProgress?.({ finished: this.finished, total, fraction: this.fraction, phase });
  }
}
