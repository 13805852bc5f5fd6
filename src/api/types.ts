// The types that users see.
import type { Audit } from "../accuracy/findings.js";
import type { Status } from "../job/outcome-messages.js";
import type { Precision } from "../job/precision.js";
import type { Progress } from "../job/request.js";
import type { AbsoluteTolerance, Model } from "../model/spec.js";
import type { DeviceResults } from "../output/device-results.js";

export type { Audit, DeviceResults, Precision, Progress, Status };

/**
 * An expression at the saved times, or its maximum, minimum or time average from the start of the
 * run up to each.
 */
export type Output =
  string | { readonly max: string } | { readonly min: string } | { readonly average: string };

/** `P` names the model's parameters, `S` its states, and `O` the outputs. */
export interface SolveOptions<
  P extends string = string,
  S extends string = string,
  O extends string = string,
> {
  /**
   * Start and end; the end may lie before the start. Either may be a column, with a value for each
   * member.
   */
  readonly span?: readonly (number | ArrayLike<number>)[];
  /**
   * Columns of equal length, for parameters or initial states. Without any, the ensemble has one
   * member.
   */
  readonly members?: Readonly<Partial<Record<P | S, ArrayLike<number>>>>;
  /** Values of parameters or initial states that all members share, in place of the model's. */
  readonly set?: Readonly<Partial<Record<P | S, number>>>;
  /** Default 1e-4. */
  readonly rtol?: number;
  /** Default: the model's, or else one that follows each state's size. */
  readonly atol?: AbsoluteTolerance<S>;
  /** The times to report, in any order. Default: the end. */
  readonly saveAt?: ArrayLike<number>;
  /**
   * What to report, by name, in place of the states. Expressions may use states, parameters,
   * definitions and `t`; `count(EVENT)` and `time(EVENT)`; `rate(REACTION)`, `production(STATE)`
   * and `loss(STATE)`; and `max(x)`, `min(x)`, `average(x)` and `integral(x)` over time.
   */
  readonly outputs?: Readonly<Record<O, Output>>;
  /** Whether each member's result lists the events that fired. Default false. */
  readonly firings?: boolean;
  /** With `gpu`, a run on the GPU leaves its values there, in `result.onDevice`. */
  readonly keep?: "cpu" | "gpu";
  /**
   * The index of member 0 in a larger ensemble that is solved in parts, for the audit's sample and
   * for messages.
   */
  readonly firstMember?: number;
  /** The members in that larger ensemble, by which the back end and the audit are chosen. */
  readonly ensembleSize?: number;
  /**
   * Times at which the equations jump, in place of the model's. Jumps written in terms of `t` are
   * found anyway.
   */
  readonly breakpoints?: ArrayLike<number>;
  /** 4, 6, … 16, or 3 with `fixedStep`. By default each member chooses its own as it goes. */
  readonly order?: number | "auto";
  /** The paper's choice of auxiliary points. Default 2. */
  readonly choice?: 1 | 2;
  /** The time that every step advances. It turns error control off. */
  readonly fixedStep?: number;
  readonly firstStep?: number;
  /**
   * The longest step. Default: none. With or without it, equations that vary with `t` are evaluated
   * at least every hundredth of the span; in a live ensemble, of the time since it began.
   */
  readonly maxStep?: number;
  /** The most steps that one member may attempt. Default 1,000,000. */
  readonly maxSteps?: number;
  /**
   * The most steps that a member takes on the GPU between two verdicts of the controller. With more
   * than 1, the device goes on through routine steps by itself, which saves readbacks. Default 1.
   */
  readonly stepsPerRound?: number;
  /**
   * `auto` takes a hardware adapter or the CPU, whichever counted work says is faster. `gpu` takes
   * a software adapter too.
   */
  readonly backend?: "auto" | "gpu" | "cpu";
  /**
   * `auto` moves each member up the ladder as it needs. With one forced, a member that needs more
   * fails.
   */
  readonly precision?: Precision | "auto";
  /** `auto` eliminates in a fixed sparse order, and pivots for the members that need it. */
  readonly linearSolver?: "auto" | "sparse" | "dense";
  /**
   * Whether members are solved again at tighter tolerances: all of a cheap run, and a sample of a
   * large one. With `all` every member is, and one that never settles gets the status `unsettled`.
   * Default true.
   */
  readonly audit?: boolean | "all";
  /**
   * The most members that are on the device at once. Default: what fits its limits, or 4096 for
   * `chunks`.
   */
  readonly chunkSize?: number;
  /**
   * The most bytes that the run may hold on the device. Default: 512 MiB, or up to 2 GiB on a large
   * GPU if no `device` is given.
   */
  readonly memoryBudget?: number;
  /**
   * Threads for the CPU back end; 1 is the calling thread alone. Default: the cores, when the run
   * is long enough.
   */
  readonly workers?: number;
  /** A device of the caller's to run on. It is never destroyed. */
  readonly device?: GPUDevice;
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run; the promise then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Stops the runs that the same solver began earlier; they reject with an `AbortError`. */
  readonly cancelPrevious?: boolean;
}

/** The work of one member, on the rung where it ended. */
export interface Work {
  /** Attempted steps, rejected ones included. */
  readonly steps: number;
  readonly rejected: number;
  readonly sweeps: number;
  /** Evaluations of the right-hand side. */
  readonly evaluations: number;
  readonly factorisations: number;
  /** Solves with the m×m factors, for one vector each. */
  readonly solves: number;
}

export interface Firing {
  /** The event's name, or else its place in the model, such as `events[2]`. */
  readonly event: string;
  readonly time: number;
}

export interface MemberResult extends Work {
  readonly status: Status;
  /**
   * What went wrong and what to try. For a member that is ok it is empty, unless the member moved
   * up the ladder, slid along a condition, was stopped by an event, or was tightened or left
   * unsettled by the audit.
   */
  readonly message: string;
  readonly precision: Precision;
  /** Whether its factorisations were dense, with row exchanges. */
  readonly pivoted: boolean;
  readonly timeReached: number;
  /** The times of its saved values. */
  readonly times: Float64Array;
  /** Attempted steps at each order that it used. */
  readonly stepsByOrder: Readonly<Record<number, number>>;
  /** With a fixed order: the steps taken below it, to start or to recover. */
  readonly reducedOrderSteps: number;
  /** With the option `firings`: its events, in the order in which they fired. */
  readonly firings?: readonly Firing[];
}

export interface Adapter {
  readonly name: string;
  /** Whether it is an emulation on the CPU. */
  readonly software: boolean;
}

export interface Result<S extends string = string, O extends string = S> {
  /** The number of members. */
  readonly size: number;
  /** The index in the whole ensemble of this result's member 0. */
  readonly firstMember: number;
  readonly states: readonly S[];
  /** The names of the columns of `values`: the outputs that were asked for, or else the states. */
  readonly outputs: readonly O[];
  /**
   * The saved times, as they were asked for. Where members end at different times, NaN stands for
   * the end.
   */
  readonly times: Float64Array;
  /**
   * Everything saved: `values[(member * times.length + time) * outputs.length + column]`. NaN where
   * not reached.
   */
  readonly values: Float64Array;
  /**
   * Present when `keep: "gpu"` was asked for and the run was on the GPU. `values` is then empty.
   */
  readonly onDevice: DeviceResults | undefined;
  /** Whether every member is ok. */
  readonly ok: boolean;
  /** The members that are not. */
  readonly failed: readonly number[];
  /** The back end that the run started on. */
  readonly backend: "gpu" | "cpu";
  readonly adapter: Adapter | undefined;
  /** How many members ended on each rung. */
  readonly precisions: Readonly<Record<Precision, number>>;
  /** What the run decided or met, in sentences for the user. */
  readonly notes: readonly string[];
  /** Reasons to distrust values that are reported as ok. A program should show these. */
  readonly warnings: readonly string[];
  readonly audit: Audit | undefined;
  /** Summed over the members. */
  readonly work: Work;
  /** Wall-clock time, in seconds. */
  readonly seconds: { readonly compile: number; readonly solve: number; readonly audit: number };
  /** One state, member by member, each with its saved times. */
  state(name: S): Float64Array;
  /** One column, likewise. */
  output(name: O): Float64Array;
  member(index: number): MemberResult;
}

export type LiveOptions<
  P extends string = string,
  S extends string = string,
  O extends string = string,
> = Omit<SolveOptions<P, S, O>, "span" | "saveAt"> & {
  /** The time of the initial state. Default: the start of the model's span, or 0. */
  readonly time?: number;
};

export type AdvanceOptions = Pick<SolveOptions, "saveAt" | "signal">;

/** An ensemble that goes on from where it is, with its history. */
export interface LiveEnsemble<
  P extends string = string,
  S extends string = string,
  O extends string = S,
> {
  readonly size: number;
  /** Where the last finished call of `advanceTo` left it. */
  readonly time: number;
  /**
   * The result, and its work, cover this call alone. A call that is stopped leaves the ensemble as
   * it was.
   */
  advanceTo(time: number, options?: AdvanceOptions): Promise<Result<S, O>>;
  /**
   * Replaces states or parameters, with one value for all members or a column, after the calls that
   * were made before it.
   */
  set(values: Readonly<Partial<Record<P | S, number | ArrayLike<number>>>>): void;
}

/**
 * Solves one model again and again, keeping its workers and buffers between runs. Options override
 * the solver's own.
 */
export interface Solver<P extends string = string, S extends string = string> extends Disposable {
  solve<O extends string = S>(options?: SolveOptions<P, S, O>): Promise<Result<S, O>>;
  /**
   * The same results, `chunkSize` members at a time and in order. A chunk is solved when it is
   * asked for.
   */
  chunks<O extends string = S>(options?: SolveOptions<P, S, O>): AsyncGenerator<Result<S, O>>;
  start<O extends string = S>(options?: LiveOptions<P, S, O>): LiveEnsemble<P, S, O>;
  /**
   * Stops its runs and frees what it holds. A device of the caller's, and results on it, are left
   * alone.
   */
  dispose(): void;
}

/**
 * Solves every member of an ensemble. A member that fails has its own status, and the others are
 * not affected. The promise rejects with an `InputError` for a bad option, and with the signal's
 * reason when the run is stopped.
 */
export type Solve = <P extends string, S extends string, O extends string = S>(
  model: Model<P, S>,
  options?: SolveOptions<NoInfer<P>, NoInfer<S>, O>,
) => Promise<Result<S, O>>;

export type CreateSolver = <P extends string, S extends string>(
  model: Model<P, S>,
  options?: Omit<SolveOptions<NoInfer<P>, NoInfer<S>>, "outputs">,
) => Solver<P, S>;
