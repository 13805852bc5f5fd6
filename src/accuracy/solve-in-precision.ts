import { allIndices, indicesWhere } from "../job/indices.js";
import type { Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { Precision } from "../job/precision.js";
import { RECORD, createResults, type Results } from "../job/results.js";
import type { Rung } from "../job/rung.js";
import { hasSchemes, schemesFor, type Scheme } from "../method/scheme.js";
import { LIMITS } from "../model/limits.js";
import { runOnCpu } from "../schedule/cpu/runner.js";
import type { GpuRunner } from "../schedule/gpu/runner.js";
import { Queue } from "../schedule/queue.js";
import type { Run } from "../schedule/run.js";
import { ORDER } from "../tuning/order.js";
import { PRECISION_RULES } from "../tuning/precision.js";

/** Why a precision cannot take a job at all, if it cannot. */
export function refusalOf(job: Job, precision: Precision): Outcome | undefined {
  const { leastRtol, highestOrder } = PRECISION_RULES[precision];
  if (job.rtol < leastRtol) return Outcome.ToleranceTooTight;
  return (job.order ?? 0) > highestOrder ? Outcome.OrderTooHigh : undefined;
}

/** Solves members in one precision, on the back end that has it. */
export class PrecisionSolver {
  constructor(
    private readonly run: Run,
    private readonly gpu: GpuRunner | undefined,
  ) {}

  /** First with pivots in the fixed order, and then with row exchanges those that need them. */
  async solve(job: Job, precision: Precision, queue: Queue): Promise<void> {
    const refusal = refusalOf(job, precision);
    if (refusal) return queue.refuse(refusal, precision);

    await this.#solveOnRung(job, precision, this.isDense, queue);
    await this.run.yieldToHost();
    const needPivots = queue.againWith(Outcome.SmallPivots);
    if (needPivots) await this.#solveOnRung(job, precision, true, needPivots);
  }

  /** How many of some members, just solved, had to turn to row exchanges. */
  countPivoted({ records }: Results, members: Uint32Array): number {
    if (this.isDense) return 0;
    // A member that was refused has taken no step, and keeps the mark of a lower rung.
    const hasPivoted = (member: number): boolean =>
      records[member * RECORD.end + RECORD.pivoted] === 1 &&
      records[member * RECORD.end + RECORD.steps] > 0;
    return indicesWhere(members, hasPivoted).length;
  }

  /** Solves members apart from the run's own results. */
  async solveInF64(job: Job, inputs: Inputs): Promise<Results> {
    const results = createResults(job, inputs.count);
    await this.solve(job, "f64", new Queue(inputs, results, allIndices(inputs.count)));
    return results;
  }

  private get isDense(): boolean {
    return this.run.settings.linearSolver === "dense" || this.run.system.functions !== undefined;
  }

  async #solveOnRung(
    job: Job,
    precision: Precision,
    pivoted: boolean,
    queue: Queue,
  ): Promise<void> {
    const { run, gpu } = this;
    const { settings, system } = run;
    await run.yieldToHost();
    const rung: Rung = {
      precision,
      pivoted,
      schemes: await this.#schemesOf(job, precision),
      canPivot: !pivoted && settings.linearSolver === "auto" && system.size <= LIMITS.denseStates,
      canHandOver: precision !== "f64" && settings.precision === "auto",
    };
    await run.yieldToHost();
    if (gpu && precision !== "f64") await gpu.solve(rung, queue);
    else await runOnCpu(run, job, rung, queue);
  }

  async #schemesOf(job: Job, precision: Precision): Promise<readonly Scheme[]> {
    const { run } = this;
    const highest = job.order ?? PRECISION_RULES[precision].highestChosenOrder;
    const lowest = job.fixedStep === undefined ? ORDER.starting : highest;
    // Deriving the high orders takes tens of milliseconds, which a page should not lose at once.
    for (let order = lowest; order < highest; order += 2) {
      if (hasSchemes(lowest, order, job.choice)) continue;
      await run.compiling(async () => schemesFor(lowest, order, job.choice));
      await run.platform.pause();
    }
    return schemesFor(lowest, highest, job.choice);
  }
}
