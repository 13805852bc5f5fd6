import { Breach, Ending, ROUNDOFF, type Batch, type Report } from "../backends/interface.js";
import { isForced, type Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import type { Pieces } from "../timeline/pieces.js";
import { PIVOTS } from "../tuning/precision.js";
import { STEP_SIZE } from "../tuning/step-size.js";
import { Verdict, type Watch } from "../watch/watch.js";
import { NextStep } from "./next-size-and-order.js";
import { Retry } from "./retry-step.js";
import { RoundingGuard } from "./rounding-guard.js";

// As constants of this module, the engine folds them into the code.
const { Running } = Outcome;
const { Converged, Singular } = Ending;
const { None: NO_BREACH } = Breach;
const { interpolationMargin } = STEP_SIZE;

interface PivotLimits {
  /** For any attempt, on cancellation too. */
  readonly mostGrowth: number;
  /** For one that would be kept. On the GPU its pivots must hold the tolerance's digits. */
  readonly mostCancellation: number;
}

export function pivotLimitsOf({ rtol }: Job, { precision }: Rung): PivotLimits {
  const neededDigits = precision === "f64" ? 1 : rtol;
  return {
    mostGrowth: PIVOTS.worstError / ROUNDOFF[precision],
    mostCancellation: Math.min(PIVOTS.worstError, neededDigits) / ROUNDOFF[precision],
  };
}

/**
 * Accepts or rejects each member's steps, on every back end. It looks at one member at a time, so
 * none can sway another.
 */
export class StepJudge {
  private readonly next: NextStep;
  private readonly retry: Retry;
  /** None in f64, which has no higher precision to send a member to. */
  private readonly guard: RoundingGuard | undefined;
  private readonly pivotLimits: PivotLimits;
  /** The speed that rounding alone gives a state at rest. */
  private readonly jitter: number;
  private readonly isFixed: boolean;

  constructor(
    private readonly job: Job,
    private readonly rung: Rung,
    private readonly pieces: Pieces,
    private readonly watch: Watch,
  ) {
    this.next = new NextStep(job, rung);
    this.retry = new Retry(job);
    this.guard = rung.precision === "f64" ? undefined : new RoundingGuard(job, pieces);
    this.pivotLimits = pivotLimitsOf(job, rung);
    this.jitter = Math.min(
      (PIVOTS.roundoffsAtRest * ROUNDOFF[rung.precision]) / job.rtol,
      PIVOTS.mostDriftAtRest,
    );
    this.isFixed = job.fixedStep !== undefined;
  }

  /**
   * Commits or discards the attempt, and chooses the next one's size and order or ends the member.
   */
  judge(member: MemberState, batch: Batch): void {
    const report = batch.report(member.slot);
    member.countAttempts(1, report.sweeps);
    // The estimate fades on stiff components, so the error between nodes is bounded too, undamped.
    const { highDifferenceWeight } = member.scheme;
    const betweenNodes = interpolationMargin * report.highDifference * highDifferenceWeight;
    member.error = Math.max(report.error, betweenNodes) / member.strictness;
    const passes = report.ending === Converged && (this.isFixed || member.error <= 1);
    const hasBadPivots = this.#hasBadPivots(report, passes);
    const { breach } = report;
    const isBreached = breach !== NO_BREACH && !(this.isFixed && breach === Breach.Negative);
    if (!passes || hasBadPivots || isBreached) return this.#refuse(member, report, hasBadPivots);

    member.obstacle = Running;
    if (this.watch.looksInto(member))
      this.#follow(this.watch.inspect(member, batch), member, report);
    else if (this.guard?.allows(member, report) === false) member.outcome = Outcome.Rounding;
    else this.#accept(member, report);
  }

  #refuse(member: MemberState, report: Report, hasBadPivots: boolean): void {
    if (hasBadPivots) {
      this.#reject(member, report);
      this.#afterBadPivots(member, report);
    } else if (report.ending !== Converged) {
      this.#reject(member, report);
      this.retry.afterDivergence(member, report);
    } else if (!this.isFixed && !(member.error <= 1)) {
      this.#reject(member, report);
      this.retry.afterLargeError(member, report);
    } else if (report.breach === Breach.Negative) {
      this.#reject(member, report);
      member.obstacle = Outcome.Negative;
      this.retry.afterUndershoot(member);
    } else {
      member.outcome = Outcome.OutOfRange;
    }
  }

  #follow(verdict: Verdict, member: MemberState, report: Report): void {
    const { watch, guard } = this;
    if (verdict === Verdict.Shorten) {
      member.rejected++;
      member.length *= watch.share;
      if (this.isFixed) member.outcome = member.obstacle;
    } else if (verdict === Verdict.Cut && watch.share === 0) {
      member.rejected++;
      watch.confirm(member);
      this.pieces.endHere(member);
    } else if (verdict === Verdict.NeedsDigits || (guard && !guard.allows(member, report))) {
      member.outcome = Outcome.Rounding;
    } else {
      const { elapsed, length } = member;
      watch.confirm(member);
      this.#accept(member, report);
      if (verdict !== Verdict.Cut) return;
      member.overshoot = (1 - watch.share) * length;
      member.elapsed = elapsed + watch.share * length;
      this.pieces.endHere(member);
    }
  }

  #accept(member: MemberState, report: Report): void {
    member.elapsed = member.elapsedAfterStep;
    member.bank = 1 - member.bank;
    member.historyIndex = member.schemeIndex;
    member.historyH = member.spacing;
    if (!this.guard)
      member.pace = Math.max(0, report.speed - this.jitter) / Math.abs(member.historyH);
    member.accepted++;
    if (member.pivotFaults > 0 && member.accepted % PIVOTS.faultMemory === 0) member.pivotFaults--;

    // With a fixed step there are two schemes: the starter, and the method.
    if (this.isFixed) member.schemeIndex = 1;
    else if (!member.isAtRest) this.next.choose(member, report);
    member.rejectionsInRow = 0;
  }

  #reject(member: MemberState, report: Report): void {
    member.rejected++;
    member.rejectionsInRow++;
    member.expectedRate = 1;
    if (report.ending !== Ending.Converged) member.countUnconverged(1);
    const isNotFinite = report.ending === Ending.NotFinite;
    member.obstacle = isNotFinite ? Outcome.NotFinite : Outcome.Running;
    if (this.isFixed) member.outcome = isNotFinite ? Outcome.NotFinite : Outcome.Diverged;
  }

  #hasBadPivots(report: Report, passes: boolean): boolean {
    const { mostGrowth, mostCancellation } = this.pivotLimits;
    const cancelled = report.pivotCancellation > (passes ? mostCancellation : mostGrowth);
    return report.ending === Singular || cancelled || report.pivotGrowth > mostGrowth;
  }

  /**
   * Where a total is conserved, the I of I − hγJ is all that keeps a pivot from zero, and rounding
   * loses it once hJ passes 1e14. So a closed system's steps cannot grow further, even at its
   * steady state. But it needs none, if at its pace it would not move in the time that is left.
   */
  #hasSettled({ pace, pieceLength, elapsed }: MemberState): boolean {
    const isAutonomous = !isForced(this.job);
    const isLastResort = !this.guard && !this.isFixed;
    return isAutonomous && isLastResort && pace * (pieceLength - elapsed) <= PIVOTS.mostDriftAtRest;
  }

  /**
   * A shorter step may mend them. If they persist, the member needs row exchanges or more digits.
   */
  #afterBadPivots(member: MemberState, report: Report): void {
    if (this.#hasSettled(member)) {
      member.isAtRest = true;
      member.schemeIndex = 0;
      member.length = member.pieceLength;
      return;
    }
    member.length *= PIVOTS.shrink;
    member.pivotFaults++;
    if (member.pivotFaults < PIVOTS.mostFaults && !this.isFixed) return;
    const hasNoOtherWay = this.isFixed && !this.guard;
    const hasGrown = report.pivotGrowth > this.pivotLimits.mostGrowth;
    if (this.rung.canPivot && (hasGrown || hasNoOtherWay)) {
      member.outcome = Outcome.SmallPivots;
    } else if (this.guard) {
      member.outcome = Outcome.Cancellation;
    }
  }
}
