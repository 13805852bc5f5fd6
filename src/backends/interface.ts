// What passes between the controller and a back end. The controller knows no buffers. A back end
// runs the sweeps until they converge or fail, but decides nothing about steps, unless the
// controller allows it a streak (streaks.ts).
import type { Scheme } from "../method/scheme.js";
import type { AssignedState } from "../model/system/event-programs.js";
import type { Streaks } from "./streaks.js";

/** One member's next attempt. The controller reuses the object, so a back end must not keep it. */
export interface Plan {
  scheme: Scheme;
  /** The scheme of the last accepted step, whose Newton form is the history. */
  history: Scheme;
  /**
   * Which of a slot's two banks holds the accepted state and history. An attempt writes its outcome
   * to the other, so the controller commits a step by changing banks, and discards it by doing
   * nothing.
   */
  bank: number;
  /** The spacing of the nodes; negative when time runs backward. With 0, the state stays. */
  h: number;
  /** h over the h of the history. */
  ratio: number;
  /**
   * The times at which f is evaluated for the step's start and end. Both lie inside the smooth
   * piece. They may be NaN if f does not vary with time between its jumps.
   */
  from: number;
  to: number;
  /** The contraction rate to assume until the sweeps have shown theirs. */
  expectedRate: number;
  /** The share of their usual tolerance to which the sweeps must converge. */
  strictness: number;
  /**
   * The sweeps take a state that cannot be negative, and is, from zero. Its slope there then draws
   * it back, if it decays, and conserves all totals. But one that grows would be driven further
   * away. With this, such states are left where they are.
   */
  leavesNegatives: boolean;
  /** How many attempts the member has made before this one. */
  attempts: number;
  /** Where in the history's step a value is wanted: from −advance at its start to 0 at its end. */
  outputAt: number;
}

/** How an attempt's sweeps ended. Zero, which is what memory begins as, means that they did not. */
export const Ending = {
  Unfinished: 0,
  Converged: 1,
  Diverged: 2,
  NotFinite: 3,
  Singular: 4,
} as const;
export type Ending = (typeof Ending)[keyof typeof Ending];

/** What a step would do that its error does not show. Of several, the last in this list counts. */
export const Breach = {
  None: 0,
  /** A state that can grow back falls out of the arithmetic's range. */
  Vanishes: 1,
  /**
   * A state that cannot be negative uses up more than half of the room that it has left to −atol.
   */
  Negative: 2,
} as const;
export type Breach = (typeof Breach)[keyof typeof Breach];

/**
 * What an attempt found. A norm is the largest component, in units of its tolerance. The norms
 * count only if the sweeps converged, or the scheme is a starter.
 */
export class Report {
  ending: Ending = Ending.Unfinished;
  breach: Breach = Breach.None;
  sweeps = 0;
  /** The last sweep's correction over the one before, up to 1. After one sweep, as expected. */
  rate = NaN;
  /** The norm of the local error at the nodes, by deferred correction. */
  error = NaN;
  /** The norm of the divided difference of the scheme's `highDegree`. */
  highDifference = NaN;
  /** That of the difference of two degrees less. 0 for a starter. */
  lowDifference = NaN;
  /**
   * How far the state moves in one h: on average, or for a starter at first, as the norm of h f(t₀,
   * y₀).
   */
  speed = NaN;
  /**
   * For a starter, the most by which h f(t₀, y₀) exceeds a state's movement plus its tolerance:
   * about |hλ| where it stepped over a transient, and at most 1 where it did not. Else 0.
   */
  startStiffness = NaN;
  /**
   * The most by which elimination enlarged a pivot's terms. Large where a fixed order is unsafe.
   */
  pivotGrowth = NaN;
  /** The most by which a pivot is smaller than the terms that it was summed from. */
  pivotCancellation = NaN;
  /** The norm of the error that rounding has left in the state so far, as estimated. 0 in f64. */
  roundingError = NaN;
}

/** The relative error of one operation. A pair of f32 has 48 bits, and loses the last two. */
export const ROUNDOFF = { f32: 2 ** -24, df64: 2 ** -46, f64: 2 ** -53 } as const;

/**
 * The terms of a slot's accepted step, each with a number for every state: the state, its drift by
 * rounding, its absolute tolerance from there on, and then d₁, d₂, …
 */
export const TERM = { state: 0, drift: 1, atol: 2, differences: 3 } as const;

/** What is known of one member's state, as bits. */
export const TRAIT = {
  /** The equations are evaluated only where it is zero or more. */
  nonNegative: 1,
  /** Its absolute tolerance falls with it. */
  regrows: 2,
} as const;

/** How a member begins. Each array has an item for every state. */
export interface Start {
  readonly y: Float64Array;
  readonly atol: Float64Array;
  readonly traits: Uint8Array;
}

/** The constants that stay the same for a member, and those that change from piece to piece. */
export type ConstantsPart = "ofMember" | "ofPiece";

/**
 * Slots, each holding one member, that attempt their steps together. The batches of one run number
 * their slots in common, and a slot may go on in another batch between two attempts. Within a
 * round, all calls for a slot come in a row.
 */
export interface Batch {
  /** The most slots in one attempt. */
  readonly slots: number;
  /** Only on a device that may go on by itself. */
  readonly streaks?: Streaks;
  /**
   * Puts a new member's state in bank 0 of a slot, or all the terms of one that goes on from an
   * earlier run.
   */
  load(slot: number, start: Start, terms?: Float64Array): void;
  /**
   * Takes one part from an array of all the constants. The rest of it is as the last call left it,
   * for whichever slot.
   */
  setConstants(slot: number, constants: Float64Array, part: ConstantsPart): void;
  /**
   * Has the sampled states at `plan.outputAt` written to `values` from `offset` on, by the end of
   * the next `attempt` and before any `load` takes effect. False if this round has no room for it.
   */
  output(slot: number, plan: Plan, values: Float64Array, offset: number): boolean;
  /** Likewise for the terms of the sampled states, up to the difference of the given degree. */
  readTerms(
    slot: number,
    plan: Plan,
    degree: number,
    values: Float64Array,
    offset: number,
  ): boolean;
  /**
   * Puts the state at `plan.outputAt` in the spare bank, for a starter to go on from. False if this
   * round has no room for that.
   */
  rewind(slot: number, plan: Plan): boolean;
  /** Like `output`, for some states of the caller's choice. They come in that order. */
  readStates(slot: number, plan: Plan, states: Uint32Array, values: Float64Array): boolean;
  /**
   * Gives some states new values in the accepted bank, for a starter to go on from. One whose value
   * is NaN is left as it is. An atol that follows its state does so here too. False if this round
   * has no room for that.
   */
  writeStates(
    slot: number,
    plan: Plan,
    states: readonly AssignedState[],
    values: Float64Array,
  ): boolean;
  plan(slot: number, plan: Plan): void;
  /** Carries out what was loaded, asked for and planned since the last call. */
  attempt(): void | Promise<void>;
  /** The report of a slot that was planned. The object is reused. */
  report(slot: number): Report;
  /** The terms of the model's watched states in that attempt, up to a degree. The drift is left. */
  readWatched(slot: number, degree: number, terms: Float64Array): void;
}

/** What a batch needs to know about the run. */
export interface BatchSettings {
  readonly rtol: number;
  /**
   * A state's absolute tolerance rises to this share of the largest size that it has had. With 0 it
   * stays as it is.
   */
  readonly atolShare: number;
  /** The states that outputs hold, in their order. */
  readonly sampled: Uint32Array;
  /** Whether the sweeps go on for as long as they gain, because no smaller step can be tried. */
  readonly persistent: boolean;
}
