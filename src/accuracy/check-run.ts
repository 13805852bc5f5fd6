// A run of some members on the CPU that others are compared with, and the measure of their
// agreement.
import type { Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import { outcomeOf, type Results } from "../job/results.js";
import { MemberSetup, memberStartOf } from "../member/setup.js";
import { RangeEvaluator, Ranges } from "../model/expressions/interval.js";
import { placeOfSave, timeOfSave } from "../timeline/saved-times.js";
import { AUDIT, DEFAULT_ATOL } from "../tuning/accuracy.js";

/** The same job at another rtol, with its atol in proportion. */
export function withRtol(job: Job, rtol: number): Job {
  return { ...job, rtol, atol: job.atol?.map((atol) => (atol * rtol) / job.rtol) };
}

export class CheckRun {
  private readonly setup: MemberSetup;
  private readonly outputs: readonly RangeEvaluator[] | undefined;
  private readonly statistics: readonly RangeEvaluator[];
  private readonly y: Ranges;
  /** For the member in hand: the size below which each of its saved values counts absolutely. */
  private readonly floors: Float64Array;

  /** `askedRtol` is the user's, and the job's is this run's. */
  constructor(
    private readonly askedRtol: number,
    readonly job: Job,
    private readonly inputs: Inputs,
    readonly results: Results,
  ) {
    this.setup = new MemberSetup(job, undefined);
    this.outputs = job.outputs.computed?.map(({ program }) => new RangeEvaluator(program));
    this.statistics = job.outputs.statistics.map(({ program }) => new RangeEvaluator(program));
    this.y = new Ranges(job.states + this.statistics.length);
    this.floors = new Float64Array(results.width);
  }

  isOk(member: number): boolean {
    return outcomeOf(this.results, member) === Outcome.Ok;
  }

  valuesOf(member: number): Float64Array {
    const { values, width } = this.results;
    return values.subarray(member * width, (member + 1) * width);
  }

  /**
   * The significant digits on which another run's values agree with a member's, at their worst. A
   * value below its floor counts as that large. There are none if either run failed.
   */
  digitsOf(member: number, others: Float64Array): number {
    if (!this.isOk(member)) return 0;
    const own = this.valuesOf(member);
    this.#setFloors(member);
    let worst = Number.EPSILON / 2;
    for (let i = 0; i < own.length; i++) {
      // An event that has not fired has NaN for its time.
      if (others[i] === own[i] || Object.is(others[i], own[i])) continue;
      const size = Math.max(this.floors[i], Math.abs(own[i]));
      worst = Math.max(worst, Math.abs(others[i] - own[i]) / size);
    }
    return worst < 1 ? -Math.log10(worst) : 0;
  }

  #setFloors(member: number): void {
    const { floors, job } = this;
    const columns = job.outputs.names.length;
    if (this.outputs) this.#setFloorsOfOutputs(member, this.outputs);
    else for (let i = 0; i < floors.length; i++) floors[i] = this.#floorOf(member, i % columns);

    // Where a value passes through zero, it is no less exact than elsewhere.
    const values = this.valuesOf(member);
    for (let column = 0; column < columns; column++) {
      let highest = 0;
      let lowest = 0;
      for (let i = column; i < values.length; i += columns) {
        highest = Math.max(highest, values[i] || 0);
        lowest = Math.min(lowest, values[i] || 0);
      }
      const swing = AUDIT.shareOfSwing * Math.min(highest, -lowest);
      for (let i = column; i < values.length; i += columns) floors[i] = Math.max(floors[i], swing);
    }
  }

  /** A sampled state's atol over rtol. */
  #floorOf(member: number, sampled: number): number {
    const { job, results } = this;
    return results.finalAtol[member * job.outputs.sampled.length + sampled] / job.rtol;
  }

  /**
   * An output has no atol of its own. It gets what its states' floors, and their rounding, give it.
   */
  #setFloorsOfOutputs(member: number, outputs: readonly RangeEvaluator[]): void {
    const { job, inputs, y, askedRtol } = this;
    const { sampled, statistics } = job.outputs;
    const { savedStates } = this.results;
    const saves = job.savePlaces.length;
    const start = memberStartOf(job, inputs, member);
    this.setup.setState(start, inputs);
    for (let save = 0; save < saves; save++) {
      const place = placeOfSave(job, 1, save);
      const row = (member * saves + place) * (sampled.length + statistics.length);
      for (const [i, state] of sampled.entries()) {
        const value = savedStates[row + i];
        const floor = this.#floorOf(member, i) + DEFAULT_ATOL.shareOfScale * Math.abs(value);
        y.set(state, value - askedRtol * floor, value + askedRtol * floor);
      }
      const time = timeOfSave(job, { direction: 1, spanEnd: start.spanEnd }, save);
      const doubtOf = (expression: RangeEvaluator): number => {
        const { low, high } = expression.evaluate(time, time, start.parameters, y);
        return (high[0] - low[0]) / 2;
      };
      for (const [n, { kind }] of statistics.entries()) {
        const value = savedStates[row + sampled.length + n];
        const length = kind === "integral" ? Math.abs(time - start.spanStart) : 1;
        const doubt = length * doubtOf(this.statistics[n]);
        y.set(job.states + n, value - doubt, value + doubt);
      }
      for (const [n, output] of outputs.entries()) {
        const floor = doubtOf(output) / askedRtol;
        this.floors[place * outputs.length + n] = floor < Infinity ? floor : 0;
      }
    }
  }
}
