import { Ending, ROUNDOFF, type Report } from "../backends/interface.js";
import { FAMILY } from "../method/family.js";
import { FIELD } from "../job/results.js";
import type { Job } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import { Outcome } from "../job/outcome.js";
import { PRECISION_RULES, type PrecisionRules } from "../tuning/precision.js";
import { hasPassedSave } from "../output/saved-values.js";
import { StepChoice } from "./size-and-order.js";
import type { MemberState } from "./member-state.js";

/** A factorisation is useless once rounding reaches this share of a pivot. */
const WORST_PIVOT_ERROR = 0.01;
/** So many attempts lost to bad pivots are no accident of one step size. */
const MOST_PIVOT_FAULTS = 3;
/** A wild first guess or an unlucky step size spoils a factorisation now and then, so one is forgotten in so many steps. */
const PIVOT_FAULT_MEMORY = 8;
const PIVOT_FAULT_SHRINK = 0.3;
/** The error that rounding may leave in a saved value, in units of its tolerance, as estimated. */
const MOST_NOISE = 2.75;
/** A looser rtol than this allows no more. So much rounding is mostly small terms that sums swallow, which the estimate underrates. */
const LOOSEST_FOR_NOISE = 1e-4;
/** Between saved times it may rise to this, and to this share of a state, below which it is still followed faithfully. */
const PASSING_NOISE = { most: 100, share: 0.03 };
/** The estimate is partly random, and can be low by chance. So it falls by no more than this factor in a step. */
const NOISE_MEMORY = 0.88;
/** A saved time that lies ahead by this share of the time may be reached without another step. */
const NEARLY_PASSED = 1e-12;
/** The error between nodes is estimated from its leading terms, and may be this much larger. */
const ROUGH_MARGIN = 1.25;
/** A step shorter than this share of the time elapsed cannot be told from none. */
const TIME_RESOLUTION = 8 * Number.EPSILON;
/** Stands for the time next to 0. */
const NEAR_ZERO = 1e-305;
/** A step stretches by up to this factor to end a piece. */
const STRETCH = 1.05;
/** With no `firstStep`, a piece's first try is this share of it. A longer one is capped, at a share that no forcing's period divides. */
const FIRST_SHARE = 1e-4;
const LONGEST_FIRST_SHARE = 0.382;
/** Every so many steps, a member on the GPU must have covered enough to finish within `PATIENCE` more. */
const HEADWAY_INTERVAL = 2048;
const PATIENCE = 200_000;

/** Accepts or rejects each member's steps, on every back end. It looks at one member at a time, so none can sway another. */
export class Controller {
  private readonly arithmetic: PrecisionRules;
  private readonly choice: StepChoice;
  /** Whether there is a higher precision, against which this one's digits are guarded. */
  private readonly guarded: boolean;
  private readonly savedNoise: number;
  private readonly passingNoise: number;
  private readonly fixed: boolean;
  /** For each scheme: the field that counts its steps. */
  private readonly counters: Int32Array;

  constructor(
    private readonly job: Job,
    private readonly rung: Rung,
  ) {
    this.arithmetic = PRECISION_RULES[rung.precision];
    this.choice = new StepChoice(job, rung);
    this.guarded = rung.precision !== "f64";
    const readsEveryStep = job.outputs.computed?.some(({ statistic }) => statistic !== "value");
    this.savedNoise = MOST_NOISE * Math.min(1, LOOSEST_FOR_NOISE / job.rtol);
    this.passingNoise = readsEveryStep
      ? this.savedNoise
      : Math.min(PASSING_NOISE.most, Math.max(MOST_NOISE, PASSING_NOISE.share / job.rtol));
    this.fixed = job.fixedStep !== undefined;
    this.counters = Int32Array.from(
      rung.schemes,
      ({ order }) => FIELD.stepsByOrder + FAMILY.findIndex(({ k }) => k === order),
    );
  }

  /** Starts afresh, at the beginning of the track's piece. */
  restart(track: MemberState): void {
    const { fixedStep, firstStep } = this.job;
    track.scheme = this.rung.schemes[0];
    // With `??`, the fractions would be allocated.
    track.length = FIRST_SHARE * track.pieceLength;
    if (fixedStep !== undefined) track.length = fixedStep;
    else if (firstStep !== undefined && track.records[track.record + FIELD.steps] === 0)
      track.length = Math.min(firstStep, LONGEST_FIRST_SHARE * track.pieceLength);
    else if (track.accepted > 0)
      track.length = Math.min(
        Math.max(track.length, this.arithmetic.carriedShare * track.lastLength),
        LONGEST_FIRST_SHARE * track.pieceLength,
      );
    track.lastScheme = track.lastLength = 0;
    track.rejections = 0;
    track.expectedRate = 1;
  }

  /** Fits the next step into the piece and fills in its plan, or ends the member. */
  plan(track: MemberState): void {
    const steps = (track.attempts = track.records[track.record + FIELD.steps]);
    const remaining = track.pieceLength - track.elapsed;
    const longest = Math.min(
      this.job.maxStep,
      this.job.maxSpacing * track.scheme.advance * Math.abs(track.spanEnd - track.spanStart),
    );
    let length = Math.min(track.length, longest);
    if (this.fixed) length = remaining <= length * (1 + 1e-9) ? remaining : length;
    else if (remaining <= Math.min(STRETCH * length, longest)) length = remaining;
    else if (remaining < 2 * length) length = remaining / 2;

    if (steps >= this.job.maxSteps) track.outcome = Outcome.MaxSteps;
    else if (length < remaining && !(length > TIME_RESOLUTION * track.elapsed))
      track.outcome = track.notFinite ? Outcome.NotFinite : Outcome.StepTooSmall;
    else if (length < this.arithmetic.least || length > this.arithmetic.greatest) {
      track.outcome = track.notFinite
        ? Outcome.NotFinite
        : this.guarded
          ? Outcome.Range
          : Outcome.StepTooSmall;
    } else if (this.rung.canHandOver && steps % HEADWAY_INTERVAL === HEADWAY_INTERVAL - 1)
      this.checkHeadway(track);

    const { direction, pieceStart, pieceEnd } = track;
    track.length = length === remaining ? length : track.elapsed + length - track.elapsed;
    track.h = (direction * track.length) / track.scheme.advance;
    track.ratio = track.scheme.starter ? 1 : track.h / track.historyH;
    // f is never evaluated at a piece's very ends, where it may belong to the neighbour.
    const first = direction * pieceStart + (Number.EPSILON * Math.abs(pieceStart) || NEAR_ZERO);
    const last = direction * pieceEnd - (Number.EPSILON * Math.abs(pieceEnd) || NEAR_ZERO);
    const start = direction * pieceStart + track.elapsed;
    track.from = direction * Math.max(first, start);
    track.to = direction * Math.min(last, start + track.length);
  }

  /** Commits or discards the attempt, chooses the next one's size and order, or ends the member. */
  judge(track: MemberState, report: Report): void {
    this.count(track, report);
    const roundoff = ROUNDOFF[this.rung.precision];
    // The estimate fades on stiff components, so the error between the nodes is bounded too, undamped.
    track.error = Math.max(
      report.error,
      ROUGH_MARGIN * report.highDifference * track.scheme.highDifferenceWeight,
    );
    const grown = report.pivotGrowth * roundoff > WORST_PIVOT_ERROR;
    const wouldPass =
      this.guarded && report.ending === Ending.Converged && (this.fixed || track.error <= 1);
    const cancelled =
      report.pivotCancellation * roundoff >
      Math.min(WORST_PIVOT_ERROR, wouldPass ? this.job.rtol : 1);
    if (report.ending === Ending.Singular || grown || cancelled) {
      this.reject(track, report);
      track.length *= PIVOT_FAULT_SHRINK;
      if (++track.pivotFaults < MOST_PIVOT_FAULTS && !this.fixed) return;
      if (this.rung.canPivot && (grown || (this.fixed && !this.guarded)))
        track.outcome = Outcome.SmallPivots;
      else if (this.guarded) track.outcome = Outcome.Cancellation;
    } else if (report.ending !== Ending.Converged) {
      this.reject(track, report);
      this.choice.afterDivergence(track, report);
    } else if (!this.fixed && !(track.error <= 1)) {
      this.reject(track, report);
      this.choice.afterLargeError(track, report);
    } else {
      this.accept(track, report);
    }
  }

  private count({ records, record, scheme }: MemberState, { ending, sweeps }: Report): void {
    records[record + FIELD.steps]++;
    records[record + this.counters[scheme.index]]++;
    records[record + FIELD.sweeps] += sweeps;
    records[record + FIELD.evaluations] += sweeps * scheme.evaluated;
    records[record + FIELD.solves] +=
      2 * (sweeps * scheme.stages + (ending === Ending.Converged ? scheme.errorOnce[0].length : 0));
  }

  private reject(track: MemberState, report: Report): void {
    track.records[track.record + FIELD.rejected]++;
    track.rejections++;
    track.expectedRate = 1;
    track.notFinite = report.ending === Ending.NotFinite;
    if (this.fixed) track.outcome = track.notFinite ? Outcome.NotFinite : Outcome.Diverged;
  }

  private accept(track: MemberState, report: Report): void {
    const start = track.elapsed;
    track.elapsed =
      track.length === track.pieceLength - start
        ? track.pieceLength
        : Math.min(start + track.length, track.pieceLength);
    if (this.guarded) this.guard(track, report);
    if (track.outcome !== Outcome.Running) return void (track.elapsed = start);
    track.bank = 1 - track.bank;
    if (++track.accepted % PIVOT_FAULT_MEMORY === 0 && track.pivotFaults > 0) track.pivotFaults--;
    track.history = track.scheme;
    track.historyH = track.h;
    track.notFinite = false;
    if (this.fixed) track.scheme = this.rung.schemes[1];
    else this.choice.afterAcceptance(track, report);
    track.rejections = 0;
  }

  /** Ends a member whose step, just taken, has too few digits. A collapsing state can magnify rounding for a while and then forget it. */
  private guard(track: MemberState, { roundingError: noise }: Report): void {
    track.noise = track.accepted > 0 ? Math.max(noise, NOISE_MEMORY * track.noise) : noise;
    if (!(noise <= this.passingNoise)) track.outcome = Outcome.Rounding;
    else if (track.noise > this.savedNoise && track.saved < this.job.savePlaces.length) {
      if (hasPassedSave(this.job, track) || track.behind >= -NEARLY_PASSED * Math.abs(track.time))
        track.outcome = Outcome.Rounding;
    }
  }

  /** All the members of a batch wait for its slowest. The CPU steps a lone member thousands of times as fast. */
  private checkHeadway(track: MemberState): void {
    const { time } = track;
    if (
      Math.abs(time - track.milestone) * (PATIENCE / HEADWAY_INTERVAL) <
      Math.abs(track.spanEnd - time)
    )
      track.outcome = Outcome.Stalled;
    track.milestone = time;
  }
}
