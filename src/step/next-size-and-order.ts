// The step that follows an accepted one. Errors, costs and the growth of h are handled as their
// log₂.
import type { Report } from "../backends/interface.js";
import type { Successor } from "../backends/streaks.js";
import type { Job } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import type { Scheme } from "../method/scheme.js";
import { STARTER } from "../tuning/starter.js";
import { STEP_SIZE } from "../tuning/step-size.js";
import { CONVERGENCE } from "../tuning/sweeps.js";
import * as logarithm from "./logarithm.js";
import { successorsOf } from "./successors.js";

// As constants of this module, the engine folds them into the code.
const { roughExp2, roughLog2 } = logarithm;
const { trendWeight } = STEP_SIZE;
const { rateMargin } = CONVERGENCE;

const TARGET_ERROR = Math.log2(STEP_SIZE.targetError);
const LEAST_ERROR_FOR_TREND = Math.log2(STEP_SIZE.leastErrorForTrend);
const LEAST_GROWTH = Math.log2(STEP_SIZE.leastFactor);
const REPEAT_STARTER_FROM = Math.log2(STARTER.repeatFrom);

export class NextStep {
  private readonly schemes: readonly Scheme[];
  private readonly successors: readonly (readonly Successor[])[];
  private readonly choosesOrder: boolean;

  // The choice in hand. Its parts share it through fields, since fractions that are passed to a
  // function may have to be allocated.
  /** The accepted step's error, and how much longer it was than the step before. */
  private error = NaN;
  private lastGrowth = NaN;
  /** How much smaller a divided difference is than the one of two degrees less. */
  private fall = NaN;
  /** The growth that the error allows the successor. */
  private growth = NaN;

  constructor(job: Job, rung: Rung) {
    this.schemes = rung.schemes;
    this.successors = successorsOf(job, rung);
    this.choosesOrder = job.order === undefined;
  }

  /** Sets the length, scheme and expected rate of the step after the one just accepted. */
  choose(member: MemberState, report: Report): void {
    const { schemeIndex, length } = member;
    const { sweeps } = report;
    const scheme = this.schemes[schemeIndex];
    const successors = this.successors[schemeIndex];
    const own = successors[0];
    this.#measure(member, report);
    this.growth = (TARGET_ERROR - this.error) * own.growthPerError;

    let successor: Successor;
    if (scheme.starter) {
      successor = this.#repeatsStarter(member) ? own : successors[1];
    } else {
      successor = this.choosesOrder
        ? this.#cheapest(successors, sweeps)
        : this.#highest(successors);
      this.#anticipateRisingError(member, own);
    }

    let growth = Math.min(this.growth, successor.mostGrowth[sweeps]);
    if (member.rejectionsInRow > 0) growth = Math.min(growth, 0);
    const factor = roughExp2(Math.max(growth, LEAST_GROWTH));
    member.length = (length * factor * this.schemes[successor.next].advance) / scheme.advance;
    member.schemeIndex = successor.next;
    member.expectedRate = Math.min(1, rateMargin * report.rate);
    member.trendScheme = schemeIndex;
    member.trendError = this.error;
    member.trendLength = length;
  }

  #measure(member: MemberState, report: Report): void {
    this.error = roughLog2(member.error);
    this.lastGrowth = roughLog2(member.length / member.trendLength);
    this.fall = roughLog2(report.highDifference) - roughLog2(report.lowDifference);
  }

  /**
   * A starter that was far too short is followed by a longer one. But one that was held back, by a
   * limit on the step or by the end of its piece, would be followed by others for ever.
   */
  #repeatsStarter(member: MemberState): boolean {
    const grewFreely = this.lastGrowth > 1 && member.elapsed < member.pieceLength;
    return this.growth >= REPEAT_STARTER_FROM && grewFreely && member.rejectionsInRow === 0;
  }

  #growthOf({ errorShift, fallWeight, growthPerError }: Successor): number {
    return (TARGET_ERROR - (this.error + errorShift + fallWeight * this.fall)) * growthPerError;
  }

  /**
   * Of its own order and the two beside it, a member takes the one that covers time most cheaply:
   * whose merit, growth less cost, is highest.
   */
  #cheapest(successors: readonly Successor[], sweeps: number): Successor {
    const steadiness = Math.min(1, Math.max(0, 1 - this.growth));
    let best = successors[0];
    let bestMerit = -Infinity;
    for (let i = 0; i < successors.length; i++) {
      const successor = successors[i];
      const growth = this.#growthOf(successor);
      const cost = successor.cost[sweeps] + successor.steadyCharge * steadiness;
      const merit = Math.min(growth, successor.likelyGrowth[sweeps]) - cost;
      if (merit > bestMerit) {
        best = successor;
        bestMerit = merit;
        this.growth = growth;
      }
    }
    return best;
  }

  /** With a fixed order, a member climbs until it is there. */
  #highest(successors: readonly Successor[]): Successor {
    const successor = successors[successors.length - 1];
    this.growth = Math.min(this.growth, this.#growthOf(successor));
    return successor;
  }

  /** An error that rose by more than the step's growth explains is expected to go on rising. */
  #anticipateRisingError(member: MemberState, own: Successor): void {
    if (member.trendScheme !== own.next) return;
    if (member.trendError <= LEAST_ERROR_FOR_TREND) return;
    const trend = this.lastGrowth + (member.trendError - this.error) * own.growthPerError;
    this.growth += trendWeight * Math.min(0, trend);
  }
}
