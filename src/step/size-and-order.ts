// The size and order of a member's next attempt. Errors and factors on the step are handled as their log₂.
import { DIVERGENCE } from "../tuning/sweeps.js";
import type { Report } from "../backends/interface.js";
import type { Scheme } from "../method/scheme.js";
import type { Job } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import { roughExp2, roughLog2 } from "./logarithm.js";
import { PRECISION_RULES, type PrecisionRules } from "../tuning/precision.js";
import type { MemberState } from "./member-state.js";

/** The error that a step aims for, in units of the tolerance: after an accepted step, and after a rejected one. */
const TARGET = Math.log2(0.3);
const TARGET_ON_RETRY = Math.log2(0.11);
/** Errors below this say nothing about a trend. */
const NEGLIGIBLE = -12;
/** When errors are rising at equal step size, they are expected to go on rising, and this many times as fast. */
const TREND = 1.7;
/** The most that it falls after an accepted step, and after a rejected one. */
const LEAST_GROWTH = -2;
const LEAST_ON_RETRY = 0.2;
const AFTER_DIVERGENCE = 0.5;
/** A step grows only while its sweeps are fewer than this plus the order's excess over 4, and shrinks beyond. */
const EASY_SWEEPS = 8;
const SWEEP_RESPONSE = 1.5;
/** The contraction rate of a step's first sweep is taken to be this many times the last one seen. */
const RATE_MARGIN = 2.5;

/** What a step costs apart from its sweeps, in sweeps of one stage. */
const STEP_COST = 6;
/** Sweeps rise with the stages to this power, and each order up lowers the step size at which they stay easy. */
const SWEEPS_PER_STAGE = 0.3;
const HARDER_SWEEPS = 0.25;
/** Divided differences past the known ones are expected to fall more slowly, by this much. */
const SLOWER_FALL = 2.6;
/** How much cheaper another order must look before it is taken. */
const MARGIN_UP = Math.log2(1.1);
const MARGIN_DOWN = Math.log2(1.08);

/** Rejections in a row after which the order drops, the step falls fast, and the history is given up. */
const REJECTIONS = { lower: 2, hurry: 3, restart: 4 };
/** A starter that is far too long falls by this factor, or to where the state moves this share of rtol^(1/4) in one h. */
const STARTER_SHRINK = 0.16;
const STARTER_MOVE = 0.3;
const MOST_STARTER_SHRINK = 1e-6;
/** A starter has stepped over a transient from this |hλ| on. It then falls to this |hλ|, over the fourth root of the transient's size. */
const OVER_TRANSIENT = 4;
const IN_TRANSIENT = 1.4;
const MOST_TRANSIENT_SHRINK = 1e-9;
/** A starter whose step can grow by the first of these is followed by another, which needs no past and may grow by the second. */
const LEAP = { from: Math.log2(6), most: 7 };

const SWEEP_COUNTS = 16 + DIVERGENCE.extraSweeps + 1;

/** What does not change for one scheme. */
interface Profile {
  readonly scheme: Scheme;
  readonly perDegree: number;
  readonly roughness: number;
  readonly mostGrowth: number;
  /** By the count of sweeps just taken: the growth that they allow, and the cost per h of this order, the one below and the one above. */
  readonly sweepRoom: Float64Array;
  readonly cost: readonly Float64Array[];
}

function profileOf(
  scheme: Scheme,
  schemes: readonly Scheme[],
  { growthRoom }: PrecisionRules,
): Profile {
  const bySweeps = (value: (sweeps: number) => number): Float64Array =>
    new Float64Array(SWEEP_COUNTS).map((_, sweeps) => value(sweeps));
  const costOf = ({ stages, advance } = scheme): Float64Array =>
    bySweeps((sweeps) =>
      Math.log2(
        (STEP_COST + Math.max(2, sweeps) * (stages / scheme.stages) ** SWEEPS_PER_STAGE * stages) /
          advance,
      ),
    );
  return {
    scheme,
    perDegree: 1 / scheme.highDegree,
    roughness: Math.log2(scheme.highDifferenceWeight),
    mostGrowth: scheme.starter ? LEAP.most : Math.log2(1 + growthRoom / scheme.order),
    sweepRoom: bySweeps((sweeps) =>
      Math.max(
        -1,
        SWEEP_RESPONSE * Math.log2((EASY_SWEEPS + scheme.order - 4) / (sweeps > 2 ? sweeps : 0)),
      ),
    ),
    cost: [-1, 0, 1].map((side) => costOf(schemes[scheme.index + side])),
  };
}

export class StepChoice {
  private readonly profiles: readonly Profile[];
  private readonly steadyCharge: number;
  private readonly chooses: boolean;
  private readonly starterSpeed: number;

  constructor(job: Job, { schemes, precision }: Rung) {
    this.profiles = schemes.map((scheme) => profileOf(scheme, schemes, PRECISION_RULES[precision]));
    this.steadyCharge = PRECISION_RULES[precision].steadyCharge;
    this.chooses = job.order === undefined;
    this.starterSpeed = STARTER_MOVE * job.rtol ** -0.75;
  }

  afterDivergence(track: MemberState, report: Report): void {
    if (track.scheme.starter) return this.shrinkStarter(track, report);
    track.length *= track.rejections >= REJECTIONS.hurry ? LEAST_ON_RETRY : AFTER_DIVERGENCE;
    this.retreat(track);
  }

  afterLargeError(track: MemberState, report: Report): void {
    const { scheme, rejections } = track;
    const factor = roughExp2((TARGET_ON_RETRY - roughLog2(track.error)) / scheme.highDegree);
    if (scheme.starter && report.lowDifference > OVER_TRANSIENT) {
      const share = IN_TRANSIENT / (report.lowDifference * Math.sqrt(Math.sqrt(track.error)));
      track.length *=
        share < STARTER_SHRINK ? Math.max(share, MOST_TRANSIENT_SHRINK) : STARTER_SHRINK;
      return;
    }
    // A second miss means that the error does not fall with the step as it should.
    if (scheme.starter && (rejections > 1 || factor < STARTER_SHRINK))
      return this.shrinkStarter(track, report);
    track.length *=
      rejections >= REJECTIONS.hurry ? LEAST_ON_RETRY : Math.max(factor, LEAST_ON_RETRY);
    this.retreat(track);
  }

  /**
   * Of its own order and the two beside it, a member takes the one that covers time most cheaply. The neighbours'
   * errors follow from how fast the divided differences fall. With a fixed order, it climbs until it is there.
   */
  afterAcceptance(track: MemberState, report: Report): void {
    const { profiles } = this;
    const { scheme, length } = track;
    const own = profiles[scheme.index];
    // Taken whether needed or not: the engine does not inline a call that was rare at first, and then allocates its result.
    const error = roughLog2(track.error);
    const fall = roughLog2(report.highDifference) - roughLog2(report.lowDifference);
    const lastGrowth = roughLog2(length / track.lastLength);
    const room = own.sweepRoom[report.sweeps];
    const ownGrowth = (TARGET - error) * own.perDegree;
    // A starter that was held back, by a limit on the step or by the end of its piece, would be followed by others for ever.
    const leaps =
      ownGrowth >= LEAP.from &&
      lastGrowth > 1 &&
      track.rejections === 0 &&
      track.elapsed < track.pieceLength;
    let next = scheme.starter && !leaps ? profiles[1] : own;
    let growth = ownGrowth;
    if (!scheme.starter) {
      const charge = this.steadyCharge * Math.min(1, Math.max(0, 1 - ownGrowth));
      let best =
        Math.min(growth, room, own.mostGrowth) -
        own.cost[1][report.sweeps] -
        (scheme.index === 1 ? charge : 0);
      for (
        let side = this.chooses && scheme.index > 1 ? -1 : 1;
        side <= 1 && scheme.index + side < profiles.length;
        side += 2
      ) {
        const other = profiles[scheme.index + side];
        const otherError =
          error + other.roughness - own.roughness + (side > 0 ? fall + SLOWER_FALL : -fall);
        const otherGrowth = (TARGET - otherError) * other.perDegree;
        const margin = side > 0 ? MARGIN_UP : MARGIN_DOWN + (scheme.index === 2 ? charge : 0);
        const merit =
          Math.min(otherGrowth, room - side * HARDER_SWEEPS, other.mostGrowth) -
          own.cost[1 + side][report.sweeps] -
          margin;
        if (this.chooses && merit <= best) continue;
        best = merit;
        next = other;
        growth = this.chooses ? otherGrowth : Math.min(otherGrowth, ownGrowth);
      }
      if (track.lastScheme === scheme.index && track.lastError > NEGLIGIBLE) {
        growth += TREND * Math.min(0, lastGrowth + (track.lastError - error) * own.perDegree);
      }
    }
    growth = Math.min(growth, room, next.mostGrowth, track.rejections > 0 ? 0 : Infinity);
    track.lastScheme = scheme.index;
    track.lastError = error;
    track.lastLength = length;
    track.length =
      (length * roughExp2(Math.max(growth, LEAST_GROWTH)) * next.scheme.advance) / scheme.advance;
    track.scheme = next.scheme;
    track.expectedRate = Math.min(1, RATE_MARGIN * report.rate);
  }

  private shrinkStarter(track: MemberState, { startSpeed: speed }: Report): void {
    const bySpeed = this.starterSpeed / speed;
    track.length *=
      bySpeed < STARTER_SHRINK ? Math.max(bySpeed, MOST_STARTER_SHRINK) : STARTER_SHRINK;
  }

  /** Retries that keep failing share one history, which may itself be at fault; a lower order leans on less of it, and a starter on none. */
  private retreat(track: MemberState): void {
    const { scheme, rejections } = track;
    if (rejections >= REJECTIONS.restart) track.scheme = this.profiles[0].scheme;
    else if (rejections >= REJECTIONS.lower && scheme.index > 1)
      track.scheme = this.profiles[scheme.index - 1].scheme;
    track.length *= Math.min(1, track.scheme.advance / scheme.advance);
  }
}
