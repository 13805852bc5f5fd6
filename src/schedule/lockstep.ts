import { ROUNDOFF, type Batch, type ConstantsPart } from "../backends/interface.js";
import { evaluatorOf, targetsOf, type Evaluator } from "../model/expressions/program.js";
import type { Constants } from "../model/system/programs.js";
import { FIELD, RECORD } from "../job/results.js";
import { Carrier } from "./carry-over.js";
import { Controller } from "../step/accept-step.js";
import { SlotGroup } from "./slot-group.js";
import { ExpressionRecorder } from "../output/saved-expressions.js";
import type { Job } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import { MemberSetup, type Probe } from "../job/member-setup.js";
import { Outcome } from "../job/outcome.js";
import { Pieces } from "../timeline/pieces.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { PRECISIONS } from "../job/precision.js";
import type { Queue } from "./queue.js";
import { StateRecorder, type Recorder } from "../output/saved-values.js";
import type { StateStore } from "../step/state-store.js";
import { MemberState } from "../step/member-state.js";

/** A job on one rung. */
export interface Assignment {
  readonly job: Job;
  readonly rung: Rung;
  readonly constants: Constants;
  /** The derivatives of a model that is a function. */
  readonly userFunction?: Probe;
}

/** A piece shorter than this share of its time is a few neighbouring numbers, such as a breakpoint and the switch that it names. */
const SLIVER = 4 * Number.EPSILON;

/**
 * Keeps the slots of some batches busy. A batch's round judges the attempts of its last, asks for the outputs that they
 * passed, gives the slots of finished members to waiting ones, and plans the next attempts.
 */
export class Lockstep {
  /** One for each batch. */
  readonly crews: readonly SlotGroup[];
  private readonly job: Job;
  private readonly track: MemberState;
  private readonly controller: Controller;
  private readonly setup: MemberSetup;
  private readonly pieces: Pieces;
  private readonly recorder: Recorder;
  private readonly carrier: Carrier | undefined;
  private readonly constants: Float64Array;
  /** The time inside a piece. Its constants read it as their only state, since a fraction would be allocated to be an argument. */
  private readonly middle = new Float64Array(1);
  private readonly parts: Readonly<
    Record<ConstantsPart, { readonly evaluate: Evaluator; readonly targets: Uint32Array }>
  >;
  private queue!: Queue;

  constructor(
    private readonly assignment: Assignment,
    batch: Batch | Batch[],
    /** Needed for more than one slot. */
    private readonly store?: StateStore,
  ) {
    const batches = [batch].flat();
    const { job, rung, constants } = assignment;
    const slots = batches.length * batches[0].slots;
    const [ofMember, ofPiece] = [constants.ofMember, constants.ofPiece].map((program) => ({
      evaluate: evaluatorOf(
        program.map((instruction) =>
          instruction.op === "time" ? { ...instruction, op: "state", value: 0 } : instruction,
        ),
      ),
      targets: targetsOf(program),
    }));
    this.crews = batches.map((one, index) => new SlotGroup(one, index * one.slots));
    this.job = job;
    this.track = new MemberState(rung.schemes[0], slots, job.parameters.length);
    this.controller = new Controller(job, rung);
    this.setup = new MemberSetup(job, assignment.userFunction);
    this.pieces = new Pieces(job);
    this.recorder = job.outputs.computed
      ? new ExpressionRecorder(job, rung, slots)
      : new StateRecorder(job);
    this.carrier = job.live ? new Carrier(job, rung, this.pieces) : undefined;
    this.constants = new Float64Array(constants.count);
    this.parts = { ofMember, ofPiece };
  }

  /** Draws members from this queue from now on. The one before must be finished. */
  serve(queue: Queue): void {
    this.queue = queue;
    for (const crew of this.crews) crew.muster();
  }

  /** A whole round of a lone batch whose attempts need no waiting. False when nothing is left to do. */
  round(): boolean {
    const crew = this.crews[0];
    if (crew.leavingCount > 0) this.confirm(crew);
    this.visit(crew, crew.size);
    return crew.endRound();
  }

  /** Takes a crew's round on by so many slots at most, in preparation for its batch's next `attempt`. */
  visit(crew: SlotGroup, count: number): void {
    const { track } = this;
    const { batch, slots } = crew;
    for (const end = Math.min(crew.visited + count, crew.size); crew.visited < end;) {
      const slot = slots[crew.visited++];
      this.store?.move(track, slot);
      if (track.attempting) this.controller.judge(track, batch.report(slot));
      track.attempting = track.loading = false;
      track.visit = (track.visit + 1) & 0x3fffffff;
      while ((track.member >= 0 || this.admit(track, crew)) && this.proceed(track, batch))
        this.release(track, crew);
      if (track.member >= 0) slots[crew.busy++] = slot;
    }
  }

  /** The shares of their spans that the members in the slots have covered, added up. */
  partialProgress(): number {
    const { track } = this;
    let sum = 0;
    for (let slot = 0; slot < track.slots; slot++) {
      this.store?.move(track, slot);
      if (track.member >= 0)
        sum += (track.time - track.spanStart) / (track.spanEnd - track.spanStart) || 0;
    }
    return sum;
  }

  /** Takes the member as far as this round allows. True if it has ended, and nothing more is needed from its slot. */
  private proceed(track: MemberState, batch: Batch): boolean {
    const { block } = this.queue;
    if (!this.recorder.record(track, block, batch)) return false;
    while (track.elapsed === track.pieceLength && track.outcome === Outcome.Running) {
      if (track.pieceEnd === track.spanEnd) track.outcome = Outcome.Ok;
      else if (!this.enterPiece(track, batch) && !this.recorder.record(track, block, batch))
        return false;
    }
    if (track.outcome === Outcome.Running) this.controller.plan(track);
    if (track.outcome !== Outcome.Running)
      return (
        (this.carrier?.carryOut(track, block, batch) ?? true) && this.recorder.isDone(track.slot)
      );
    batch.plan(track.slot, track);
    track.attempting = true;
    return false;
  }

  /** Gives the slot to the next waiting member that can start. False if there is none. */
  private admit(track: MemberState, crew: SlotGroup): boolean {
    const { inputs, block } = this.queue;
    const { start, end } = inputs;
    const { y, atol } = this.setup;
    for (let member; (member = track.member = this.queue.take()) >= 0; this.release(track, crew)) {
      track.spanStart =
        track.pieceStart =
        track.pieceEnd =
        track.milestone =
          typeof start === "number" ? start : start[member];
      track.spanEnd = typeof end === "number" ? end : end[member];
      track.direction = track.spanEnd < track.spanStart ? -1 : 1;
      track.elapsed = track.pieceLength = 0;
      track.saved = track.accepted = track.bank = track.pivotFaults = track.slivers = 0;
      track.notFinite = track.carried = false;
      track.records.fill(0, track.record, track.record + RECORD);
      block.values.fill(NaN, member * block.width, (member + 1) * block.width);
      track.outcome = Outcome.BadInput;
      if (!this.setup.setState(track, inputs)) continue;
      this.setup.setTolerances(track);
      track.outcome = Outcome.Range;
      if (!this.fits(track)) continue;
      track.outcome = Outcome.Running;
      track.loading = true;
      crew.batch.load(track.slot, y, atol, this.carrier?.carryIn(track, block, this.setup));
      this.recorder.begin(track, y, block);
      return true;
    }
    return false;
  }

  /** Whether the arithmetic can hold the member's start. */
  private fits(track: MemberState): boolean {
    const { precision } = this.assignment.rung;
    if (precision === "f64") return true;
    const { least, greatest } = PRECISION_RULES[precision];
    const { y, atol } = this.setup;
    for (let i = 0; i < y.length; i++)
      if (atol[i] < least || atol[i] > greatest || Math.abs(y[i]) > greatest) return false;
    const latest = Math.max(Math.abs(track.spanStart), Math.abs(track.spanEnd));
    // The GPU holds time as a pair of f32, in either precision.
    return (
      latest < greatest &&
      latest * ROUNDOFF.df64 <=
        0.01 * this.job.rtol * (Math.abs(track.spanEnd - track.spanStart) || Infinity)
    );
  }

  /** Moves on to the next smooth piece. False if that is too short to step through. */
  private enterPiece(track: MemberState, batch: Batch): boolean {
    const start = (track.pieceStart = track.pieceEnd);
    this.pieces.findEnd(track);
    const end = track.pieceEnd;
    track.elapsed = track.pieceLength = 0;
    if (Math.abs(end - start) <= Math.max(SLIVER * Math.abs(start), 1e-300)) {
      // Counted, so that equations that switch at every number cannot hold a member for ever.
      if (++track.slivers > this.job.maxSteps) track.outcome = Outcome.MaxSteps;
      return false;
    }
    track.pieceLength = Math.abs(end - start);
    this.middle[0] = start + (end - start) / 2;
    if (track.records[track.record + FIELD.steps] === 0)
      this.setConstants(track, batch, "ofMember");
    this.setConstants(track, batch, "ofPiece");
    this.controller.restart(track);
    if (track.resuming) this.carrier?.resume(track, this.queue.block);
    return true;
  }

  private setConstants(track: MemberState, batch: Batch, part: ConstantsPart): void {
    const { constants } = this;
    const { evaluate, targets } = this.parts[part];
    const { greatest } = PRECISION_RULES[this.assignment.rung.precision];
    evaluate(0, this.middle, track.parameters, constants);
    for (let i = 0; i < targets.length; i++) {
      const size = Math.abs(constants[targets[i]]);
      if (size > greatest && size < Infinity) track.outcome = Outcome.Range;
    }
    if (track.outcome === Outcome.Running) batch.setConstants(track.slot, constants, part);
  }

  private release(track: MemberState, crew: SlotGroup): void {
    const { member } = track;
    const { records, timeReached } = this.queue.block;
    const { precision, pivoted } = this.assignment.rung;
    const at = member * RECORD;
    track.member = -1;
    records[at + FIELD.precision] = PRECISIONS.indexOf(precision);
    records[at + FIELD.pivoted] = pivoted ? 1 : 0;
    records[at + FIELD.saved] = track.saved;
    for (let field = FIELD.steps; field < RECORD; field++)
      records[at + field] = track.records[track.record + field];
    timeReached[member] = track.time;
    crew.leaving[crew.leavingCount++] = member;
    crew.leaving[crew.leavingCount++] = track.outcome;
  }

  /** Records the outcomes of the members that left in a crew's last round, once its attempt is over. A GPU may lose a NaN, so their values are checked here. */
  confirm(crew: SlotGroup): void {
    const { records, values, width } = this.queue.block;
    const { leaving } = crew;
    for (let i = 0; i < crew.leavingCount; i += 2) {
      const member = leaving[i];
      let check = 0;
      for (let j = member * width; j < (member + 1) * width; j++) check += 0 * values[j];
      const outcome =
        leaving[i + 1] === Outcome.Ok && check !== 0 ? Outcome.BadOutput : leaving[i + 1];
      records[member * RECORD + FIELD.outcome] = outcome;
      if (outcome === Outcome.Ok) this.queue.succeeded++;
    }
    crew.leavingCount = 0;
  }
}
