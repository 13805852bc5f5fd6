import type { Batch } from "../backends/interface.js";
import { TRACE, type StreakPlan, type StreakReport, type Streaks } from "../backends/streaks.js";
import { hasStatistics, type Job } from "../job/job.js";
import type { Results } from "../job/results.js";
import { highestOrderOf, type Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import { elapsedAtSave, hasPassedSave, timeOfSave } from "../timeline/saved-times.js";
import { StepPolynomial } from "../timeline/step-polynomial.js";
import { offsetOfSave, type Recorder } from "./recorder.js";
import { RunningStatistic, curveOf, type Place } from "./running-statistic.js";
import type { Curve } from "./statistics.js";

const NO_TRACE = new Float64Array(0);

/**
 * What is kept for one slot. A step's polynomial arrives a round late, when its member has moved
 * on.
 */
class SlotRecord {
  /** Whether the polynomial has been asked for but not used yet, and the visit that asked. */
  waiting = false;
  askedIn = 0;
  /** The member's count of accepted steps when one was last asked for. */
  stepsSeen = 0;
  /** The saved times that the step passed. */
  firstSave = 0;
  endSave = 0;
  /** The time that the totals cover. */
  covered = NaN;
  /** For a model that can slide: the parameters, with the modes as they were in the step. */
  parameters: Float64Array | undefined;
  /** Whether the steps of the member's streak were asked for, and room for them. */
  isTraced = false;
  trace = NO_TRACE;

  constructor(
    readonly step: StepPolynomial,
    /** One for each statistic. */
    readonly totals: number[],
  ) {}
}

/**
 * For outputs that are expressions, or statistics over the run. It fetches a step's polynomial, for
 * the states that they use, and evaluates them on that in f64, as finely as each needs.
 */
export class ExpressionRecorder implements Recorder {
  /** Each is made when its slot is first filled, since a GPU has too many to make in one task. */
  private readonly records: SlotRecord[];
  private readonly outputs: readonly Curve[];
  private readonly statistics: readonly RunningStatistic[];
  private readonly place: Place;
  private readonly needsEveryStep: boolean;

  constructor(
    private readonly job: Job,
    private readonly rung: Rung,
    slots: number,
  ) {
    const { computed = [], statistics } = job.outputs;
    this.records = new Array<SlotRecord>(slots);
    this.place = {
      step: this.#newPolynomial(),
      parameters: job.parameters,
      y: new Float64Array(job.states + statistics.length),
    };
    this.outputs = computed.map(({ program }) => curveOf(program, this.place));
    this.statistics = statistics.map((each) => new RunningStatistic(each, this.place, job.rtol));
    this.needsEveryStep = hasStatistics(job);
  }

  /** The initial state counts as a step of no length, unless an event may yet replace it. */
  begin(member: MemberState, y: Float64Array, results: Results): void {
    this.records[member.slot] ??= new SlotRecord(this.#newPolynomial(), []);
    const record = this.records[member.slot];
    for (const [i, state] of this.job.outputs.sampled.entries()) record.step.terms[i] = y[state];
    for (const [n, { initialTotal }] of this.statistics.entries()) record.totals[n] = initialTotal;
    record.covered = 0;
    record.waiting = false;
    record.stepsSeen = 0;
    if (this.job.events) return;
    this.#noteStep(record, member, false);
    this.#evaluateStep(record, member, results);
  }

  record(member: MemberState, results: Results, batch: Batch): boolean {
    const record = this.records[member.slot];
    if (record.waiting) {
      if (record.askedIn === member.visit) return !hasPassedSave(this.job, member);
      this.#evaluateStep(record, member, results);
    }
    const hasNewStep = record.stepsSeen !== member.accepted;
    const isNeeded = (hasNewStep && this.needsEveryStep) || hasPassedSave(this.job, member);
    if (!isNeeded) return true;
    if (member.loading) return false;
    if (!batch.readTerms(member.slot, member, member.history.order, record.step.terms, 0))
      return false;
    this.#noteStep(record, member, hasNewStep && member.elapsed > 0);
    return true;
  }

  quietUntil(member: MemberState): number {
    const isQuiet = !this.needsEveryStep && this.isDone(member.slot);
    return isQuiet ? elapsedAtSave(this.job, member) : 0;
  }

  prepareStreak(member: MemberState, plan: StreakPlan, streaks: Streaks): void {
    const record = this.records[member.slot];
    const { attempts, traceLength } = streaks.room;
    record.isTraced = this.needsEveryStep || elapsedAtSave(this.job, member) < member.pieceLength;
    if (!record.isTraced) return;
    if (record.trace === NO_TRACE) record.trace = new Float64Array(attempts * traceLength);
    streaks.traceAhead(plan.attempts, record.trace);
  }

  followStreak(member: MemberState, streak: StreakReport, results: Results): void {
    const record = this.records[member.slot];
    const { step, trace } = record;
    if (record.waiting) this.#evaluateStep(record, member, results);
    if (!record.isTraced) return;
    const length = TRACE.terms + step.terms.length;
    for (let at = 0; at < streak.accepted * length; at += length) {
      const elapsed = member.elapsed + trace[at + TRACE.travelled];
      record.firstSave = member.saved;
      while (elapsedAtSave(this.job, member) <= elapsed) member.saved++;
      record.endSave = member.saved;
      if (!this.needsEveryStep && record.endSave === record.firstSave) continue;
      step.terms.set(trace.subarray(at + TRACE.terms, at + length));
      step.scheme = this.rung.schemes[trace[at + TRACE.scheme]];
      step.h = trace[at + TRACE.h];
      step.pieceStart = member.pieceStart;
      step.elapsed = member.direction * elapsed;
      step.end = 0;
      this.#evaluateStep(record, member, results);
    }
    record.stepsSeen = member.accepted + streak.accepted;
  }

  isDone(slot: number): boolean {
    return !this.records[slot].waiting;
  }

  #newPolynomial(): StepPolynomial {
    const { rung, job } = this;
    return new StepPolynomial(rung.schemes[0], job.outputs.sampled, highestOrderOf(rung));
  }

  /** Notes where the member's last step lies, and takes on the saved times that it passed. */
  #noteStep(record: SlotRecord, member: MemberState, hasLength: boolean): void {
    const { step } = record;
    step.scheme = member.history;
    step.h = hasLength ? member.historyH : 0;
    step.pieceStart = member.pieceStart;
    step.elapsed = member.direction * (member.elapsed + member.overshoot);
    step.end = hasLength ? -member.overshoot / Math.abs(member.historyH) : 0;
    step.isHeld = false;
    if (member.stoppedBy > 0) step.holdUntil(member.spanEnd);
    if (this.job.borders.layers.length > 0) {
      record.parameters ??= new Float64Array(member.parameters.length);
      record.parameters.set(member.parameters);
    }
    record.waiting = true;
    record.askedIn = member.visit;
    record.stepsSeen = member.accepted;
    record.firstSave = member.saved;
    while (hasPassedSave(this.job, member)) member.saved++;
    record.endSave = member.saved;
  }

  /** Goes through the step from one saved time to the next, and on to its end. */
  #evaluateStep(record: SlotRecord, member: MemberState, results: Results): void {
    const { step } = record;
    this.place.step = step;
    this.place.parameters = record.parameters ?? member.parameters;
    let from = step.start;
    for (let save = record.firstSave; save < record.endSave; save++) {
      const to = Math.max(from, step.placeOf(timeOfSave(this.job, member, save)));
      this.#extendTotals(record, from, to);
      const offset = offsetOfSave(this.job, member, save);
      this.#placeStatistics(record, member.direction);
      for (let n = 0; n < this.outputs.length; n++)
        results.values[offset + n] = this.outputs[n](to);
      if (this.job.isCheck)
        this.#saveStates(step, to, results.savedStates, offset / this.outputs.length);
      from = to;
    }
    this.#extendTotals(record, from, step.end);
    record.waiting = false;
  }

  #extendTotals(record: SlotRecord, from: number, to: number): void {
    const { totals } = record;
    const length = Math.abs((to - from) * record.step.h);
    record.covered += length;
    for (let n = 0; n < totals.length; n++) {
      totals[n] = this.statistics[n].extend(totals[n], from, to, length, record.covered);
    }
  }

  #placeStatistics({ totals, covered }: SlotRecord, direction: number): void {
    const { y } = this.place;
    for (let n = 0; n < totals.length; n++)
      y[this.job.states + n] = this.statistics[n].valueOf(totals[n], direction * covered);
  }

  /** `row` counts the saved times of all members. */
  #saveStates(step: StepPolynomial, x: number, rows: Float64Array, row: number): void {
    const { sampled } = this.job.outputs;
    const { y } = this.place;
    step.evaluate(x, y);
    const start = row * (sampled.length + this.statistics.length);
    for (let i = 0; i < sampled.length; i++) rows[start + i] = y[sampled[i]];
    rows.set(y.subarray(this.job.states), start + sampled.length);
  }
}
