// Makes the audit's checking runs. A member's check is the same whether or not it began ahead.
import { allIndices, indicesWhere } from "../job/indices.js";
import { gather } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import {
  RECORD,
  createResults,
  outcomeOf,
  resultsOf,
  scatter,
  type Results,
} from "../job/results.js";
import { Queue } from "../schedule/queue.js";
import type { Run } from "../schedule/run.js";
import { AUDIT } from "../tuning/accuracy.js";
import { Aside } from "./aside.js";
import { CheckRun, withRtol } from "./check-run.js";
import type { PrecisionSolver } from "./solve-in-precision.js";

/** Steps are counted in 32-bit integers. */
const MOST_STEPS = 2 ** 31 - 1;

/** At a fixed order of 4, the steps grow with this power of the accuracy. */
const LOWEST_ORDER_COST = 1 / 5;

export class Checker {
  private ahead: { readonly aside: Aside; readonly job: Job } | undefined;

  constructor(
    private readonly run: Run,
    private readonly solver: PrecisionSolver,
    /** The members' first results. */
    private readonly first: Results,
  ) {}

  /** Starts on members that have no first result yet, so with the least limit on their steps. */
  startAhead(members: Uint32Array, rtol: number): void {
    this.stop();
    if (members.length === 0) return;
    const job = this.#jobFor(rtol, 0);
    this.ahead = { aside: new Aside(this.run, job, members), job };
  }

  stop(): void {
    this.ahead?.aside.stop();
    this.ahead = undefined;
  }

  async solveAgain(members: Uint32Array, rtol: number): Promise<CheckRun> {
    const { run } = this;
    const { records } = this.first;
    const steps = members.reduce(
      (most, i) => Math.max(most, records[i * RECORD.end + RECORD.steps]),
      0,
    );
    const job = this.#jobFor(rtol, steps);
    const inputs = gather(run.inputs, members);
    const results = createResults(job, members.length);
    await this.#takeAhead(job, members, results);
    const rest = indicesWhere(
      allIndices(members.length),
      (row) => outcomeOf(results, row) === Outcome.Running,
    );
    if (rest.length > 0) await this.solver.solve(job, "f64", new Queue(inputs, results, rest));
    return new CheckRun(run.job.rtol, job, inputs, results);
  }

  /** For members whose first run took at most so many steps. */
  #jobFor(rtol: number, steps: number): Job {
    const { job } = this.run;
    const room = AUDIT.moreSteps * steps * (job.rtol / rtol) ** LOWEST_ORDER_COST;
    const maxSteps = Math.min(Math.max(AUDIT.leastMaxSteps, room), MOST_STEPS);
    const slack = job.live ? Math.max(1, job.rtol / rtol) : 1;
    return { ...withRtol(job, rtol), maxSteps, isCheck: true, slack };
  }

  /** Fills the rows of the members whose check began ahead, unless it ran out of steps too soon. */
  async #takeAhead(job: Job, members: Uint32Array, results: Results): Promise<void> {
    const { ahead } = this;
    if (ahead?.job.rtol !== job.rtol) return;
    const { aside } = ahead;
    const rowOf = new Map(Array.from(members, (member, row) => [member, row]));
    const wanted = indicesWhere(allIndices(aside.members.length), (i) =>
      rowOf.has(aside.members[i]),
    );
    // One that failed on the device may take very long, and is not to be waited for.
    if (aside.isFinished || wanted.length === aside.members.length) {
      const solved = await this.run.unlessStopped(aside.results);
      const hasSameLimit = ahead.job.maxSteps === job.maxSteps;
      const sound = wanted.filter((i) => hasSameLimit || outcomeOf(solved, i) !== Outcome.MaxSteps);
      const rows = sound.map((i) => rowOf.get(aside.members[i]) as number);
      scatter(resultsOf(solved, sound), results, rows);
    }
    this.stop();
  }
}
