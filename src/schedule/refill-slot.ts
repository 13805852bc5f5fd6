import { ROUNDOFF, TERM } from "../backends/interface.js";
import { valueOf } from "../job/inputs.js";
import { Outcome } from "../job/outcome.js";
import { PRECISIONS } from "../job/precision.js";
import { RECORD as RECORD_FORMAT, clearValues, type Results } from "../job/results.js";
import { MemberSetup, allFinite } from "../member/setup.js";
import type { MemberState } from "../member/state.js";
import { FAMILY } from "../method/family.js";
import type { Recorder } from "../output/recorder.js";
import { LEAST_ATOL } from "../tuning/accuracy.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { ROUNDING_GUARD } from "../tuning/rounding.js";
import type { Watch } from "../watch/watch.js";
import type { Assignment } from "./assignment.js";
import type { Supply } from "./queue.js";
import type { LiveHistory } from "./resume-live.js";
import type { SlotGroup } from "./slot-group.js";

// As a constant of this module, the engine folds it into the code.
const RECORD = RECORD_FORMAT;

/** A sweep, and the error estimate, solve twice for each of their vectors. */
const SOLVES_PER_BLEND = 2;

/** Takes members from a queue into slots, and from there into the results when they have ended. */
export class SlotRefiller {
  private readonly setup: MemberSetup;
  private readonly precisionIndex: number;
  /** For each scheme: the place in a record that counts the steps of its order. */
  private readonly orderCounters: readonly number[];
  /** In a checking run: room for the terms with which a member ends. */
  private readonly lastTerms: Float64Array | undefined;

  constructor(
    private readonly assignment: Assignment,
    private readonly recorder: Recorder,
    private readonly live: LiveHistory | undefined,
    private readonly watch: Watch,
  ) {
    this.setup = new MemberSetup(assignment.job, assignment.userFunction);
    this.precisionIndex = PRECISIONS.indexOf(assignment.rung.precision);
    const { isCheck, outputs } = assignment.job;
    this.lastTerms = isCheck
      ? new Float64Array(TERM.differences * outputs.sampled.length)
      : undefined;
    this.orderCounters = assignment.rung.schemes.map(
      ({ order }) => RECORD.stepsByOrder + FAMILY.findIndex(({ k }) => k === order),
    );
  }

  /** Gives the empty slot in hand to the next waiting member that can start. False if none can. */
  admit(member: MemberState, group: SlotGroup, queue: Supply): boolean {
    const { setup } = this;
    const { results } = queue;
    while (queue.waiting > 0) {
      this.#takeNext(member, queue);
      if (member.outcome !== Outcome.Running) {
        this.release(member, group, queue);
        continue;
      }
      const terms = this.live?.takeUp(member, results, setup);
      group.batch.load(member.slot, setup, terms);
      this.watch.conditions?.begin(member, setup, setup.hasModes);
      this.watch.events?.begin(member, setup.hasModes, results);
      member.loading = true;
      this.recorder.begin(member, setup.y, results);
      return true;
    }
    return false;
  }

  /** Empties the slot of a member that has ended. It counts as unsolved until `confirm`. */
  release(member: MemberState, group: SlotGroup, { results }: Supply): void {
    const { records, timeReached } = results;
    const { pivoted } = this.assignment.rung;
    const record = member.index * RECORD.end;
    records[record + RECORD.precision] = this.precisionIndex;
    records[record + RECORD.pivoted] = pivoted ? 1 : 0;
    records[record + RECORD.culprit] = member.culprit;
    records[record + RECORD.slidAlong] = member.slidAlong;
    records[record + RECORD.stoppedBy] = member.stoppedBy;
    records[record + RECORD.saved] = member.saved;
    this.#recordWork(member, records);
    timeReached[member.index] = member.time;
    if (this.lastTerms) this.#saveFinalAtol(member, group, results, this.lastTerms);
    group.leaving.add(member.index, member.outcome);
    member.occupied = false;
  }

  /**
   * Records the outcomes of the members that left in a group's last round, once its attempt is over
   * and their outputs have arrived. A GPU may lose a NaN, so their values are checked here.
   */
  confirm({ leaving }: SlotGroup, queue: Supply): void {
    for (let i = 0; i < leaving.count; i++) {
      const member = leaving.members[i];
      let outcome = leaving.outcomes[i];
      if (outcome === Outcome.Ok && !this.#hasSoundValues(queue.results, member))
        outcome = Outcome.BadOutput;
      queue.finish(member, outcome);
    }
    leaving.count = 0;
  }

  /** NaN is no fault in an output that waits for an event, or that the model states outright. */
  #hasSoundValues({ values, width }: Results, member: number): boolean {
    const first = member * width;
    if (allFinite(values, first, first + width)) return true;
    const { computed = [] } = this.assignment.job.outputs;
    const isSound = (value: number, i: number): boolean =>
      Number.isFinite(value) ||
      computed[i % computed.length]?.isLiteral ||
      (Number.isNaN(value) && computed[i % computed.length]?.mayBeMissing);
    return values.subarray(first, first + width).every(isSound);
  }

  #recordWork(member: MemberState, records: Uint32Array): void {
    const record = member.index * RECORD.end;
    let sweeps = 0;
    let evaluations = 0;
    let blendedVectors = -member.unestimated;
    for (let at = RECORD.stepsByOrder; at < RECORD.end; at++) records[record + at] = 0;
    for (const scheme of this.assignment.rung.schemes) {
      const attemptsWith = member.attemptsWith(scheme);
      if (attemptsWith === 0) continue;
      const sweepsWith = member.sweepsWith(scheme);
      records[record + this.orderCounters[scheme.index]] += attemptsWith;
      sweeps += sweepsWith;
      evaluations += sweepsWith * scheme.evaluated;
      blendedVectors += sweepsWith * scheme.stages + attemptsWith * scheme.errorOnce[0].length;
    }
    records[record + RECORD.steps] = member.attempts;
    records[record + RECORD.rejected] = member.rejected;
    records[record + RECORD.sweeps] = sweeps;
    records[record + RECORD.evaluations] = evaluations;
    records[record + RECORD.solves] = SOLVES_PER_BLEND * blendedVectors;
  }

  /** A checking run is on the CPU, which answers at once. */
  #saveFinalAtol(
    member: MemberState,
    { batch }: SlotGroup,
    results: Results,
    terms: Float64Array,
  ): void {
    const { length } = this.assignment.job.outputs.sampled;
    batch.readTerms(member.slot, member, 0, terms, 0);
    results.finalAtol.set(
      terms.subarray(TERM.atol * length, (TERM.atol + 1) * length),
      member.index * length,
    );
  }

  /**
   * Sets the next member up at the start of its span, or gives it the outcome that says why not.
   */
  #takeNext(member: MemberState, queue: Supply): void {
    const { inputs, results } = queue;
    const index = queue.take();
    member.clear();
    member.occupied = true;
    member.index = index;
    member.spanStart = valueOf(inputs.start, index);
    member.spanEnd = valueOf(inputs.end, index);
    member.direction = member.spanEnd < member.spanStart ? -1 : 1;
    // It stands at the end of a piece of no length, from which it enters its first.
    member.pieceStart = member.spanStart;
    member.pieceEnd = member.spanStart;
    member.strictness = 1;
    member.lastCheckedAt = member.spanStart;
    clearValues(results, index);

    if (!this.setup.setState(member, inputs)) {
      member.outcome = Outcome.BadInput;
      return;
    }
    this.setup.setTolerances(member);
    if (!this.setup.setTraits(member)) member.outcome = Outcome.NegativeStart;
    else if (!this.#fitsArithmetic(member)) member.outcome = Outcome.OutOfRange;
  }

  /** Whether the rung's arithmetic can hold the member's state, tolerances and times. */
  #fitsArithmetic({ spanStart, spanEnd }: MemberState): boolean {
    const { job, rung } = this.assignment;
    if (rung.precision === "f64") return true;
    const { greatest } = PRECISION_RULES[rung.precision];
    const { y, atol } = this.setup;
    if (!this.setup.fitTolerances(LEAST_ATOL[rung.precision])) return false;
    for (let i = 0; i < y.length; i++) {
      if (atol[i] > greatest || Math.abs(y[i]) > greatest) return false;
    }
    // The GPU holds time as a pair of f32, in either precision.
    const farthest = Math.max(Math.abs(spanStart), Math.abs(spanEnd));
    const span = Math.abs(spanEnd - spanStart);
    const resolvesSpan = farthest * ROUNDOFF.df64 <= ROUNDING_GUARD.mostInTime * job.rtol * span;
    return farthest < greatest && (resolvesSpan || span === 0);
  }
}
