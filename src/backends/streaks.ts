// What passes between the controller and a device that may go on by itself. A *streak* is the
// attempts that the device judges for one member between two readbacks. It ends before the
// first attempt that is not routine. That attempt is reported as usual.
import { FAMILY } from "../method/family.js";
import { DIVERGENCE } from "../tuning/sweeps.js";
import { offsets } from "./offsets.js";

/** The most sweeps in any attempt whose size is not fixed. */
export const MOST_SWEEPS = FAMILY[FAMILY.length - 1].k + DIVERGENCE.extraSweeps;

/**
 * A scheme that may follow an accepted step. Growth is log₂ of the factor on h, and errors and
 * costs are log₂ too. Arrays go by the step's count of sweeps.
 */
export interface Successor {
  /** The index of its scheme. */
  readonly next: number;
  /**
   * Its error is the step's, plus `errorShift`, plus `fallWeight` times the fall from one divided
   * difference to that of two degrees more.
   */
  readonly errorShift: number;
  readonly fallWeight: number;
  /** The growth that doubles its error. */
  readonly growthPerError: number;
  /** The most growth that it is credited with, and the most that it is given. */
  readonly likelyGrowth: readonly number[];
  readonly mostGrowth: readonly number[];
  /** The work for each h that it covers, and what is added to that while the steps are steady. */
  readonly cost: readonly number[];
  readonly steadyCharge: number;
}

/** The controller's numbers for one scheme. */
export interface StreakRule {
  /** The error between nodes that one unit of the high difference stands for. */
  readonly betweenNodes: number;
  /** An attempt that reports more than one of these is not routine. */
  readonly mostPivotGrowth: number;
  readonly mostPivotCancellation: number;
  readonly mostRoundingInPassing: number;
  readonly mostRoundingWhenSaved: number;
  /** The scheme itself, and then at most two others. */
  readonly successors: readonly Successor[];
}

/** What every member of a run may ask of a streak, whatever its neighbours ask. */
export interface StreakRoom {
  readonly attempts: number;
  /** Calls of `outputAhead`. */
  readonly saves: number;
  /** The numbers that `traceAhead` gives for each step, or 0 if it is never called. */
  readonly traceLength: number;
}

/** One step of a trace: its scheme's index, its h, the streak's length so far, and its TERMs. */
export const TRACE = offsets({ scheme: 1, h: 1, travelled: 1, terms: 0 });

/** The fields of a member that a streak goes on from, and changes. */
interface Carried {
  historyH: number;
  trendError: number;
  roundingError: number;
  rejectionsInRow: number;
}

/** The bounds of one streak. Lengths count from its start. The controller reuses the object. */
export class StreakPlan implements Carried {
  attempts = 0;
  /** No step is accepted that gets this far. */
  reach = NaN;
  /** How far it is from the start of the piece, and to its end. */
  elapsed = NaN;
  remaining = NaN;
  /** The `to` of a step that ends the piece. */
  latest = NaN;
  /** No step is planned that is outside these. */
  shortest = NaN;
  longest = NaN;
  widestSpacing = NaN;

  historyH = NaN;
  trendError = NaN;
  roundingError = NaN;
  rejectionsInRow = 0;
}

/** What a streak did. With no `attempts`, nothing else counts. */
export class StreakReport implements Carried {
  attempts = 0;
  accepted = 0;
  /** For each scheme: its attempts, those of them that did not converge, and their sweeps. */
  readonly work = FAMILY.map(() => ({ attempts: 0, unconverged: 0, sweeps: 0 }));
  /** How many of its outputs it passed. */
  saved = 0;
  /** The accepted steps' length, and their largest error in units of the tolerance. */
  travelled = NaN;
  worstError = NaN;
  /** The attempt after it, which is the controller's to judge. */
  schemeIndex = 0;
  h = NaN;
  endsPiece = false;

  historyIndex = 0;
  historyH = NaN;
  trendError = NaN;
  roundingError = NaN;
  rejectionsInRow = 0;
}

/** The part of a batch that takes streaks. All but `of` are about the attempt last planned. */
export interface Streaks {
  readonly room: StreakRoom;
  /** One for each scheme. It must come before any other call. */
  setRules(rules: readonly StreakRule[]): void;
  /** Has the sampled states written to `values` from `offset` on, if the streak gets that far. */
  outputAhead(distance: number, values: Float64Array, offset: number): void;
  /** Has each accepted step written to `trace`, which has room for so many. */
  traceAhead(steps: number, trace: Float64Array): void;
  /** Lets a streak begin with that attempt. */
  allow(plan: StreakPlan): void;
  /** What came of a slot's last streak. The object is reused. */
  of(slot: number): StreakReport;
}
