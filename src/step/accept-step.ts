import { Ending, ROUNDOFF, type Report } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import type { Pieces } from "../timeline/pieces.js";
import { PIVOTS } from "../tuning/precision.js";
import { STEP_SIZE } from "../tuning/step-size.js";
import { NextStep } from "./next-size-and-order.js";
import { Retry } from "./retry-step.js";
import { RoundingGuard } from "./rounding-guard.js";

/** A sweep, and the error estimate, solve twice for each of their vectors. */
const SOLVES_PER_BLEND = 2;

function countWork(member: MemberState, { ending, sweeps }: Report): void {
  const { scheme } = member;
  const errorVectors = ending === Ending.Converged ? scheme.errorOnce[0].length : 0;
  member.countAttempt();
  member.sweeps += sweeps;
  member.evaluations += sweeps * scheme.evaluated;
  member.solves += SOLVES_PER_BLEND * (sweeps * scheme.stages + errorVectors);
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
  private readonly roundoff: number;
  private readonly isFixed: boolean;

  constructor(
    private readonly job: Job,
    private readonly rung: Rung,
    pieces: Pieces,
  ) {
    this.next = new NextStep(job, rung);
    this.retry = new Retry(job);
    this.guard = rung.precision === "f64" ? undefined : new RoundingGuard(job, pieces);
    this.roundoff = ROUNDOFF[rung.precision];
    this.isFixed = job.fixedStep !== undefined;
  }

  /**
   * Commits or discards the attempt, and chooses the next one's size and order or ends the member.
   */
  judge(member: MemberState, report: Report): void {
    countWork(member, report);
    // The estimate fades on stiff components, so the error between nodes is bounded too, undamped.
    const betweenNodes =
      STEP_SIZE.interpolationMargin * report.highDifference * member.scheme.highDifferenceWeight;
    member.error = Math.max(report.error, betweenNodes);
    const converged = report.ending === Ending.Converged;
    const passes = converged && (this.isFixed || member.error <= 1);

    if (this.hasBadPivots(report, passes)) {
      this.reject(member, report);
      this.afterBadPivots(member, report);
    } else if (!converged) {
      this.reject(member, report);
      this.retry.afterDivergence(member, report);
    } else if (!passes) {
      this.reject(member, report);
      this.retry.afterLargeError(member, report);
    } else if (this.guard && !this.guard.allows(member, report)) {
      member.outcome = Outcome.Rounding;
    } else {
      this.accept(member, report);
    }
  }

  private accept(member: MemberState, report: Report): void {
    member.elapsed = member.elapsedAfterStep;
    member.bank = 1 - member.bank;
    member.historyIndex = member.schemeIndex;
    member.historyH = member.h;
    member.accepted++;
    if (member.pivotFaults > 0 && member.accepted % PIVOTS.faultMemory === 0) member.pivotFaults--;

    // With a fixed step there are two schemes: the starter, and the method.
    if (this.isFixed) member.schemeIndex = 1;
    else this.next.choose(member, report);
    member.rejectionsInRow = 0;
    member.notFinite = false;
  }

  private reject(member: MemberState, report: Report): void {
    member.rejected++;
    member.rejectionsInRow++;
    member.expectedRate = 1;
    member.notFinite = report.ending === Ending.NotFinite;
    if (this.isFixed) member.outcome = member.notFinite ? Outcome.NotFinite : Outcome.Diverged;
  }

  /** On the GPU, the pivots of a step that would be kept must hold the tolerance's digits. */
  private hasBadPivots(report: Report, passes: boolean): boolean {
    const neededDigits = passes && this.guard ? this.job.rtol : 1;
    const allowed = Math.min(PIVOTS.worstError, neededDigits);
    const cancelled = report.pivotCancellation * this.roundoff > allowed;
    return report.ending === Ending.Singular || cancelled || this.hasGrownPivots(report);
  }

  private hasGrownPivots(report: Report): boolean {
    return report.pivotGrowth * this.roundoff > PIVOTS.worstError;
  }

  /**
   * A shorter step may mend them. If they persist, the member needs row exchanges or more digits.
   */
  private afterBadPivots(member: MemberState, report: Report): void {
    member.length *= PIVOTS.shrink;
    member.pivotFaults++;
    if (member.pivotFaults < PIVOTS.mostFaults && !this.isFixed) return;
    const hasNoOtherWay = this.isFixed && !this.guard;
    if (this.rung.canPivot && (this.hasGrownPivots(report) || hasNoOtherWay)) {
      member.outcome = Outcome.SmallPivots;
    } else if (this.guard) {
      member.outcome = Outcome.Cancellation;
    }
  }
}
