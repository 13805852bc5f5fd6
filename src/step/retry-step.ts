import type { Report } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import type { MemberState } from "../member/state.js";
import { STARTER } from "../tuning/starter.js";
import { REJECTIONS, STEP_SIZE } from "../tuning/step-size.js";
import { roughExp2, roughLog2 } from "./logarithm.js";

const LOG_TARGET = Math.log2(STEP_SIZE.targetErrorOnRetry);

/** Shrinks a starter by the factor that it is estimated to need, within limits. */
function shrinkStarter(member: MemberState, needed: number, least: number): void {
  // A NaN, from a state that is not finite, takes the usual factor.
  member.length *= needed < STARTER.shrink ? Math.max(needed, least) : STARTER.shrink;
}

/**
 * Shrinks any other step. Retries that keep failing share one history, which may itself be at
 * fault. A lower order leans on less of it, and a starter on none.
 */
function shrinkAndStepDown(member: MemberState, factor: number): void {
  const { scheme, rejectionsInRow } = member;
  member.length *= rejectionsInRow >= REJECTIONS.shrinkFast ? STEP_SIZE.leastFactorOnRetry : factor;
  if (rejectionsInRow >= REJECTIONS.restart) member.schemeIndex = 0;
  else if (rejectionsInRow >= REJECTIONS.lowerOrder && scheme.index > 1) member.schemeIndex--;
  // A scheme that advances less keeps the spacing of the nodes.
  member.length *= Math.min(1, member.scheme.advance / scheme.advance);
}

/** The size and order with which a rejected step is tried again. */
export class Retry {
  /** How far a starter may set out to move in one h, in units of the tolerance. */
  private readonly safeSpeed: number;

  constructor({ rtol }: Job) {
    this.safeSpeed = STARTER.move * rtol ** -0.75;
  }

  afterDivergence(member: MemberState, report: Report): void {
    if (member.scheme.starter) this.#shrinkStarterToSafeSpeed(member, report);
    else shrinkAndStepDown(member, STEP_SIZE.factorAfterDivergence);
  }

  /** If a shorter step did not help, the other way to treat a negative state may. */
  afterUndershoot(member: MemberState): void {
    if (member.rejectionsInRow > 1) member.leavesNegatives = !member.leavesNegatives;
    shrinkAndStepDown(member, STEP_SIZE.factorAfterDivergence);
  }

  afterLargeError(member: MemberState, report: Report): void {
    const { scheme, error } = member;
    const factor = roughExp2((LOG_TARGET - roughLog2(error)) / scheme.highDegree);
    // A second miss means that the error does not fall with the step as it should.
    const isFarTooLong = member.rejectionsInRow > 1 || factor < STARTER.shrink;
    if (scheme.starter && report.startStiffness > STARTER.overTransient) {
      const intoTransient =
        STARTER.inTransient / (report.startStiffness * Math.sqrt(Math.sqrt(error)));
      shrinkStarter(member, intoTransient, STARTER.mostTransientShrink);
    } else if (scheme.starter && isFarTooLong) {
      this.#shrinkStarterToSafeSpeed(member, report);
    } else {
      shrinkAndStepDown(member, Math.max(factor, STEP_SIZE.leastFactorOnRetry));
    }
  }

  #shrinkStarterToSafeSpeed(member: MemberState, report: Report): void {
    shrinkStarter(member, this.safeSpeed / report.speed, STARTER.mostShrink);
  }
}
