// The step that follows an accepted one. Errors, costs and the growth of h are handled as their
// log₂.
import type { Report } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import { ORDER } from "../tuning/order.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { STARTER } from "../tuning/starter.js";
import { STEP_SIZE } from "../tuning/step-size.js";
import { CONVERGENCE } from "../tuning/sweeps.js";
import { roughExp2, roughLog2 } from "./logarithm.js";
import { schemeCostsOf, type SchemeCosts } from "./scheme-costs.js";

const TARGET_ERROR = Math.log2(STEP_SIZE.targetError);
const LEAST_ERROR_FOR_TREND = Math.log2(STEP_SIZE.leastErrorForTrend);
const LEAST_GROWTH = Math.log2(STEP_SIZE.leastFactor);
const REPEAT_STARTER_FROM = Math.log2(STARTER.repeatFrom);
const MARGIN_UP = Math.log2(ORDER.marginUp);
const MARGIN_DOWN = Math.log2(ORDER.marginDown);

/** The index of the lowest order. The starter comes before it. */
const LOWEST = 1;

export class NextStep {
  private readonly costs: readonly SchemeCosts[];
  private readonly steadyCharge: number;
  private readonly choosesOrder: boolean;

  // The choice in hand. Its parts share it through fields, since fractions that are passed to a
  // function may have to be allocated.
  /** The accepted step's error, and how much longer it was than the step before. */
  private error = NaN;
  private lastGrowth = NaN;
  /** How much smaller a divided difference is than the one of two degrees less. */
  private fall = NaN;
  /** The best scheme so far, and the growth that its error allows. */
  private next: SchemeCosts;
  private growth = NaN;

  constructor(job: Job, rung: Rung) {
    this.costs = schemeCostsOf(rung);
    this.steadyCharge = PRECISION_RULES[rung.precision].steadyCharge;
    this.choosesOrder = job.order === undefined;
    this.next = this.costs[0];
  }

  /** Sets the length, scheme and expected rate of the step after the one just accepted. */
  choose(member: MemberState, report: Report): void {
    const { scheme, length } = member;
    const own = this.costs[scheme.index];
    this.error = roughLog2(member.error);
    this.lastGrowth = roughLog2(length / member.trendLength);
    this.fall = roughLog2(report.highDifference) - roughLog2(report.lowDifference);
    this.next = own;
    this.growth = (TARGET_ERROR - this.error) * own.growthPerError;

    if (scheme.starter) {
      if (!this.repeatsStarter(member)) this.next = this.costs[LOWEST];
    } else {
      this.compareOrders(own, report.sweeps);
      this.anticipateRisingError(member, own);
    }

    const { next } = this;
    let growth = Math.min(this.growth, own.growthBySweeps[report.sweeps], next.mostGrowth);
    if (member.rejectionsInRow > 0) growth = Math.min(growth, 0);
    const factor = roughExp2(Math.max(growth, LEAST_GROWTH));
    member.length = (length * factor * next.scheme.advance) / scheme.advance;
    member.schemeIndex = next.scheme.index;
    member.expectedRate = Math.min(1, CONVERGENCE.rateMargin * report.rate);
    member.trendScheme = scheme.index;
    member.trendError = this.error;
    member.trendLength = length;
  }

  /**
   * A starter that was far too short is followed by a longer one. But one that was held back, by a
   * limit on the step or by the end of its piece, would be followed by others for ever.
   */
  private repeatsStarter(member: MemberState): boolean {
    const grewFreely = this.lastGrowth > 1 && member.elapsed < member.pieceLength;
    return this.growth >= REPEAT_STARTER_FROM && grewFreely && member.rejectionsInRow === 0;
  }

  /**
   * Of its own order and the two beside it, a member takes the one that covers time most cheaply:
   * whose merit, growth less cost, is highest. The neighbours' errors follow from how fast the
   * divided differences fall. With a fixed order, it climbs until it is there.
   */
  private compareOrders(own: SchemeCosts, sweeps: number): void {
    const { costs, error, fall, growth: ownGrowth } = this;
    const { index } = own.scheme;
    const bySweeps = own.growthBySweeps[sweeps];
    const steadiness = Math.min(1, Math.max(0, 1 - ownGrowth));
    const chargeOnLowest = this.steadyCharge * steadiness;
    let bestMerit = Math.min(ownGrowth, bySweeps, own.mostGrowth) - own.cost[sweeps];
    if (index === LOWEST) bestMerit -= chargeOnLowest;

    if (this.choosesOrder && index > LOWEST) {
      const below = costs[index - 1];
      const belowError = error + below.errorWeight - own.errorWeight - fall;
      const growth = (TARGET_ERROR - belowError) * below.growthPerError;
      const allowed = Math.min(growth, bySweeps + ORDER.harderSweeps, below.mostGrowth);
      const margin = MARGIN_DOWN + (index - 1 === LOWEST ? chargeOnLowest : 0);
      const merit = allowed - own.costBelow[sweeps] - margin;
      if (merit > bestMerit) {
        bestMerit = merit;
        this.next = below;
        this.growth = growth;
      }
    }

    if (index + 1 < costs.length) {
      const above = costs[index + 1];
      const aboveError = error + above.errorWeight - own.errorWeight + (fall + ORDER.slowerFall);
      const growth = (TARGET_ERROR - aboveError) * above.growthPerError;
      const allowed = Math.min(growth, bySweeps - ORDER.harderSweeps, above.mostGrowth);
      const merit = allowed - own.costAbove[sweeps] - MARGIN_UP;
      if (merit > bestMerit || !this.choosesOrder) {
        this.next = above;
        this.growth = this.choosesOrder ? growth : Math.min(growth, ownGrowth);
      }
    }
  }

  /** An error that rose by more than the step's growth explains is expected to go on rising. */
  private anticipateRisingError(member: MemberState, own: SchemeCosts): void {
    if (member.trendScheme !== own.scheme.index) return;
    if (member.trendError <= LEAST_ERROR_FOR_TREND) return;
    const trend = this.lastGrowth + (member.trendError - this.error) * own.growthPerError;
    this.growth += STEP_SIZE.trendWeight * Math.min(0, trend);
  }
}
