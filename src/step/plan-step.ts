import { isForced, spanOf, type Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import { SHORTEST_STEP, sliverAt } from "../timeline/resolution.js";
import { setStepTimes } from "../timeline/step-times.js";
import { HEADWAY, PRECISION_RULES, type PrecisionRules } from "../tuning/precision.js";
import { STARTER } from "../tuning/starter.js";
import { STEP_SIZE } from "../tuning/step-size.js";

/**
 * A fixed step may have been rounded when it was typed. No step is spent on so small a share of
 * one.
 */
const FIXED_STEP_ROUNDING = 1e-9;

// As constants of this module, the engine folds them into the code.
const { stretch } = STEP_SIZE;
const { interval: HEADWAY_INTERVAL } = HEADWAY;

/** Turns the length that a member would like for its next step into a plan for the back end. */
export class StepPlanner {
  private readonly rules: PrecisionRules;
  private readonly isForced: boolean;

  constructor(
    private readonly job: Job,
    private readonly rung: Rung,
  ) {
    this.rules = PRECISION_RULES[rung.precision];
    this.isForced = isForced(job);
  }

  /** Begins a piece: with the starter, and with no trend or rate to go by. */
  startPiece(member: MemberState): void {
    const { firstStep } = this.job;
    const longest = STARTER.longestShare * member.pieceLength;
    if (firstStep !== undefined && member.attempts === 0) {
      member.length = Math.min(firstStep, longest);
    } else {
      const usual = STARTER.firstShare * member.pieceLength;
      const carried = this.rules.carriedShare * member.trendLength;
      member.length = Math.min(Math.max(usual, carried), longest);
    }
    member.acceptedBeforePiece = member.accepted;
    member.widestSpacing = this.job.maxSpacing * spanOf(this.job, member);
    member.pace = Infinity;
    member.isAtRest = false;
    member.schemeIndex = 0;
    member.trendScheme = 0;
    member.trendLength = 0;
    member.rejectionsInRow = 0;
    member.expectedRate = 1;
  }

  /** Fills in the plan of the next attempt, or ends a member that cannot go on. */
  plan(member: MemberState): void {
    const { fixedStep } = this.job;
    if (fixedStep === undefined) this.#fitIntoPiece(member);
    else this.#fitFixedStep(member, fixedStep);
    this.#endIfStuck(member);
    this.#setTimes(member);
  }

  /** Holds the step to its limits, and leaves no short one at the end of the piece. */
  #fitIntoPiece(member: MemberState): void {
    const longest = Math.min(this.job.maxStep, member.widestSpacing * member.scheme.advance);
    const length = Math.min(member.length, longest);
    const remaining = member.pieceLength - member.elapsed;
    if (remaining <= Math.min(stretch * length, longest)) member.length = remaining;
    else if (remaining < 2 * length) member.length = remaining / 2;
    else member.length = length;
  }

  /** The n-th step ends at n times the fixed step. A running sum would drift away from that. */
  #fitFixedStep(member: MemberState, fixedStep: number): void {
    const { elapsed, pieceLength } = member;
    const end = (Math.round(elapsed / fixedStep) + 1) * fixedStep;
    // The piece's length is only as exact as its two ends.
    const farthest = Math.max(Math.abs(member.pieceStart), Math.abs(member.pieceEnd));
    const rounding = Math.max(sliverAt(farthest), FIXED_STEP_ROUNDING * fixedStep);
    const isLast = pieceLength - end <= Math.min(rounding, fixedStep / 2);
    member.length = (isLast ? pieceLength : end) - elapsed;
  }

  #endIfStuck(member: MemberState): void {
    const { length, elapsed, attempts } = member;
    const isUnresolved = !(
      length > SHORTEST_STEP * elapsed || length >= member.pieceLength - elapsed
    );
    const isOutOfRange = length < this.rules.least || length > this.rules.greatest;
    if (attempts >= this.job.maxSteps) member.outcome = Outcome.MaxSteps;
    else if (isUnresolved || isOutOfRange) this.#endAsTooShort(member, isUnresolved);
    else if (this.rung.canHandOver && (attempts + 1) % HEADWAY_INTERVAL === 0)
      this.#checkHeadway(member);
  }

  #endAsTooShort(member: MemberState, isUnresolved: boolean): void {
    if (member.obstacle !== Outcome.Running) member.outcome = member.obstacle;
    else if (isUnresolved || this.rung.precision === "f64") member.outcome = Outcome.StepTooSmall;
    else member.outcome = Outcome.OutOfRange;
  }

  /** A batch waits for its slowest member. The CPU steps a lone one thousands of times as fast. */
  #checkHeadway(member: MemberState): void {
    const { time } = member;
    const covered = Math.abs(time - member.lastCheckedAt);
    const withinReach = covered * (HEADWAY.mostStepsLeft / HEADWAY_INTERVAL);
    if (withinReach < Math.abs(member.spanEnd - time)) member.outcome = Outcome.Stalled;
    member.lastCheckedAt = time;
  }

  #setTimes(member: MemberState): void {
    const { elapsed, scheme } = member;
    const endsPiece = member.length === member.pieceLength - elapsed;
    // Rounded as the sum will be, so that the time advances by exactly what was integrated.
    if (!endsPiece) member.length = elapsed + member.length - elapsed;
    member.spacing = (member.direction * member.length) / scheme.advance;
    member.ratio = scheme.starter ? 1 : member.spacing / member.historyH;
    if (this.isForced) setStepTimes(member);
  }
}
