// A checked run, as plain data that can be sent to a worker.
import type { BatchSettings } from "../backends/interface.js";
import type { Program } from "../model/expressions/program.js";
import type { Borders } from "../model/safeguards/borders.js";
import type { SignPrograms } from "../model/safeguards/non-negative.js";
import type { Follower } from "../model/system/system.js";
import type { EventPrograms } from "../model/system/event-programs.js";
import { DEFAULT_ATOL } from "../tuning/accuracy.js";

export const STATISTIC_KINDS = ["max", "min", "average", "integral"] as const;

/** Of an expression, from the start of the run on. */
export interface Statistic {
  readonly kind: (typeof STATISTIC_KINDS)[number];
  readonly program: Program;
  /** Values that pass through zero where the expression jumps or kinks, inner ones first. */
  readonly borders: readonly Program[];
}

export interface Computed {
  /** It reads the statistics as further states, after the model's. */
  readonly program: Program;
  /** Whether it rests on the time of an event, and so is NaN until that has fired. */
  readonly mayBeMissing: boolean;
  /** Whether it is one number for all members and times, which may then be NaN or infinite. */
  readonly isLiteral: boolean;
}

/** The columns of the result. */
export interface Outputs {
  readonly names: readonly string[];
  /** The states that the back end delivers. */
  readonly sampled: Uint32Array;
  /** How each column follows from them; none when they are the columns. */
  readonly computed: readonly Computed[] | undefined;
  readonly statistics: readonly Statistic[];
}

/** What all members of a run share. */
export interface Job {
  readonly states: number;
  /** The value of each parameter where a member has none of its own, and then the modes. */
  readonly parameters: Float64Array;
  readonly initial: Program;
  /** Those that `set` does not give. They are computed in this order, once all else is in place. */
  readonly followers: readonly Follower[];
  /** Initial values given in place of the model's, by state. */
  readonly sharedStates: readonly (readonly [number, number])[];
  readonly switches: Program;
  /** Ascending. */
  readonly breakpoints: Float64Array;
  readonly rtol: number;
  /** One for each state; none when it follows each state's size, with the help of the next two. */
  readonly atol: Float64Array | undefined;
  readonly magnitudes: Program | undefined;
  readonly regrowing: Uint8Array | undefined;
  /** 1 for each state that the model says cannot be negative, or else what shows which cannot. */
  readonly declaredNonNegative: Uint8Array | undefined;
  readonly signs: SignPrograms | undefined;
  readonly borders: Borders;
  readonly events: EventPrograms | undefined;
  /** Whether the results get each firing. */
  readonly listsFirings: boolean;
  /** Ascending; none for the end of each member's span. */
  readonly saveTimes: Float64Array | undefined;
  /** The position in the result of each of `saveTimes`. */
  readonly savePlaces: Uint32Array;
  readonly outputs: Outputs;
  /** Whether each member's history is kept at the end, to go on from. */
  readonly live: boolean;
  /** Whether the results also get what is needed to judge their size: see `Results`. CPU only. */
  readonly isCheck: boolean;
  /** The user's tolerances over these, or 1. A live member may be that far past a border. */
  readonly slack: number;
  /** None when each member chooses. */
  readonly order: number | undefined;
  readonly choice: 1 | 2;
  readonly fixedStep: number | undefined;
  readonly firstStep: number | undefined;
  readonly maxStep: number;
  /** The widest spacing of a step's nodes, as a share of the span. */
  readonly maxSpacing: number;
  /** For a live ensemble: the time at which it began, from which that span counts. */
  readonly origin: number | undefined;
  readonly maxSteps: number;
  /** The most attempts that a member makes on the GPU between two verdicts of the controller. */
  readonly stepsPerRound: number;
}

export function batchSettingsOf({ rtol, atol, fixedStep, outputs }: Job): BatchSettings {
  const atolShare = atol ? 0 : rtol * DEFAULT_ATOL.shareOfScale;
  return { rtol, atolShare, persistent: fixedStep !== undefined, sampled: outputs.sampled };
}

/** Whether the equations vary with time between their jumps. */
export function isForced({ maxSpacing }: Job): boolean {
  return maxSpacing < Infinity;
}

/** The length of a member's span. In a live ensemble it counts from when that began. */
export function spanOf({ origin }: Job, member: { spanStart: number; spanEnd: number }): number {
  const { spanStart, spanEnd } = member;
  return Math.max(Math.abs(spanEnd - spanStart), Math.abs(spanEnd - (origin ?? spanStart)));
}

/** Whether an output has a statistic over time, and so depends on every step. */
export function hasStatistics({ outputs }: Job): boolean {
  return outputs.statistics.length > 0;
}
