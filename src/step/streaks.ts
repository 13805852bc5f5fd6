// The controller's part in a streak: the rule that the device goes by, the bounds of each, and the
// verdict on it. shaders/step/steer.wgsl is the device's part.
import { StreakPlan, type StreakReport, type StreakRule } from "../backends/streaks.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import { latestTimeOf } from "../timeline/step-times.js";
import { HEADWAY, PRECISION_RULES, type PrecisionRules } from "../tuning/precision.js";
import { STEP_SIZE } from "../tuning/step-size.js";
import { pivotLimitsOf } from "./accept-step.js";
import { roundingLimitsOf } from "./rounding-guard.js";
import { successorsOf } from "./successors.js";

/** A log₂ of an error that is too small to take a trend from. */
const NO_TREND = Math.log2(STEP_SIZE.leastErrorForTrend);

export function streakRulesOf(job: Job, rung: Rung): StreakRule[] {
  const pivots = pivotLimitsOf(job, rung);
  const { mostWhenSaved, mostInPassing } = roundingLimitsOf(job);
  const successors = successorsOf(job, rung);
  return rung.schemes.map((scheme) => ({
    betweenNodes: STEP_SIZE.interpolationMargin * scheme.highDifferenceWeight,
    mostPivotGrowth: pivots.mostGrowth,
    mostPivotCancellation: pivots.mostCancellation,
    mostRoundingInPassing: mostInPassing,
    mostRoundingWhenSaved: mostWhenSaved,
    successors: successors[scheme.index],
  }));
}

export class StreakJudge {
  private readonly bounds = new StreakPlan();
  private readonly rules: PrecisionRules;

  constructor(
    private readonly job: Job,
    private readonly rung: Rung,
    private readonly mostAttempts: number,
  ) {
    this.rules = PRECISION_RULES[rung.precision];
  }

  /** How many attempts the device may judge, from the one just planned on. */
  allowance(member: MemberState): number {
    const { scheme, length, attempts } = member;
    const { maxSteps, fixedStep, order = scheme.order } = this.job;
    const remaining = member.pieceLength - member.elapsed;
    const isRoutine =
      !scheme.starter &&
      scheme.order === order &&
      length < remaining &&
      member.pivotFaults === 0 &&
      !member.hasNarrowFeature;
    if (!isRoutine) return 0;

    const beforeHeadwayCheck = HEADWAY.interval - 1 - ((attempts + 1) % HEADWAY.interval);
    let most = Math.min(this.mostAttempts, maxSteps - 1 - attempts, beforeHeadwayCheck);
    // The device would share out the end of the piece between its last two steps.
    if (fixedStep !== undefined) most = Math.min(most, Math.floor(remaining / fixedStep) - 3);
    return Math.max(most, 0);
  }

  /** The bounds of a streak of so many attempts. `reach` is that of the piece. */
  plan(member: MemberState, attempts: number): StreakPlan {
    const { bounds, rules } = this;
    bounds.attempts = attempts;
    bounds.elapsed = member.elapsed;
    bounds.remaining = member.pieceLength - member.elapsed;
    bounds.reach = bounds.remaining;
    bounds.latest = latestTimeOf(member);
    bounds.shortest = rules.least;
    bounds.longest = Math.min(this.job.maxStep, rules.greatest);
    const isFixed = this.job.fixedStep !== undefined;
    bounds.widestSpacing = Math.min(isFixed ? Infinity : member.widestSpacing, rules.greatest);
    bounds.historyH = member.historyH;
    bounds.trendError = member.trendScheme === member.historyIndex ? member.trendError : NO_TREND;
    bounds.roundingError = member.roundingError;
    bounds.rejectionsInRow = member.rejectionsInRow;
    return bounds;
  }

  /** Whether the controller would have accepted those steps too, and allowed the one after. */
  approves(member: MemberState, streak: StreakReport): boolean {
    const remaining = member.pieceLength - member.elapsed;
    return (
      streak.attempts <= member.streakAllowance &&
      streak.accepted <= streak.attempts &&
      (streak.worstError <= 1 || this.job.fixedStep !== undefined) &&
      Math.max(streak.schemeIndex, streak.historyIndex) < this.rung.schemes.length &&
      streak.travelled >= 0 &&
      streak.travelled < remaining &&
      member.direction * streak.h > 0
    );
  }

  /** Takes the member to the end of an approved streak, with the attempt after it in hand. */
  commit(member: MemberState, streak: StreakReport): void {
    for (let index = 0; index < this.rung.schemes.length; index++) {
      const { attempts, unconverged, sweeps } = streak.work[index];
      if (attempts === 0) continue;
      member.schemeIndex = index;
      member.countAttempts(attempts, sweeps);
      member.countUnconverged(unconverged);
    }
    member.rejected += streak.attempts - streak.accepted;
    member.rejectionsInRow = streak.rejectionsInRow;
    if (streak.accepted > 0) {
      member.accepted += streak.accepted;
      member.elapsed += streak.travelled;
      member.bank = (member.bank + streak.accepted) % 2;
      member.historyIndex = streak.historyIndex;
      member.historyH = streak.historyH;
      member.trendScheme = streak.historyIndex;
      member.trendError = streak.trendError;
      member.trendLength = Math.abs(streak.historyH) * member.history.advance;
      member.roundingError = streak.roundingError;
    }
    member.obstacle = Outcome.Running;
    member.schemeIndex = streak.schemeIndex;
    member.spacing = streak.h;
    const remaining = member.pieceLength - member.elapsed;
    member.length = streak.endsPiece ? remaining : Math.abs(streak.h) * member.scheme.advance;
  }
}
