import { TERM, TRAIT, type Start } from "../backends/interface.js";
import { isAmong, valueOf, type Column, type Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { liveRowOf, rowIn, type LiveRow } from "../job/live-row.js";
import { evaluatorOf, type Evaluator } from "../model/expressions/program.js";
import { MODE } from "../model/safeguards/modes.js";
import type { Target } from "../model/system/event-programs.js";
import { DefaultAtol, type Derivatives, type MemberStart } from "./default-atol.js";
import { TraitFinder } from "./traits.js";

export function allFinite(values: Float64Array, first = 0, end = values.length): boolean {
  for (let i = first; i < end; i++) {
    if (!Number.isFinite(values[i])) return false;
  }
  return true;
}

function copyColumns(
  { columns }: Inputs,
  kind: Column["kind"],
  row: number,
  to: Float64Array,
): void {
  for (let i = 0; i < columns.length; i++) {
    const column = columns[i];
    if (column.kind === kind) to[column.index] = column.values[row];
  }
}

/** A member that is in no slot, to be set up for its own sake. */
export function memberStartOf(job: Job, inputs: Inputs, index: number): MemberStart {
  return {
    index,
    parameters: job.parameters.slice(),
    spanStart: valueOf(inputs.start, index),
    spanEnd: valueOf(inputs.end, index),
  };
}

/** Works out a member's parameters, initial state, absolute tolerances and traits. */
export class MemberSetup implements Start {
  readonly y: Float64Array;
  readonly atol: Float64Array;
  readonly traits: Uint8Array;
  /** The member's row of a live ensemble, if an earlier call has left its state there. */
  liveRow: Float64Array | undefined;
  /** Whether that row has also given the member its modes. */
  hasModes = false;
  private readonly liveLayout: LiveRow;
  private readonly initial: Evaluator;
  private readonly followers: readonly (Target & { readonly evaluate: Evaluator })[];
  private readonly defaultAtol: DefaultAtol;
  private readonly traitFinder: TraitFinder;

  constructor(
    private readonly job: Job,
    userFunction: Derivatives | undefined,
  ) {
    this.y = new Float64Array(job.states);
    this.atol = job.atol ?? new Float64Array(job.states);
    this.liveLayout = liveRowOf(job);
    this.initial = evaluatorOf(job.initial);
    this.followers = job.followers.map((one) => ({ ...one, evaluate: evaluatorOf(one.program) }));
    this.defaultAtol = new DefaultAtol(job, userFunction);
    this.traitFinder = new TraitFinder(job);
    this.traits = this.traitFinder.traits;
  }

  /** Fills the member's parameters, and `y`. False if an input is not finite. */
  setState(member: MemberStart, inputs: Inputs): boolean {
    const { y, job, liveLayout } = this;
    const { parameters } = member;
    const { firstMode } = job.borders;
    parameters.set(job.parameters);
    copyColumns(inputs, "parameter", member.index, parameters);

    this.initial(0, y, parameters, y);
    for (const [index, value] of job.sharedStates) y[index] = value;
    copyColumns(inputs, "state", member.index, y);
    if (this.followers.length > 0) this.#setFollowers(member, inputs);

    const row = inputs.liveRows && rowIn(inputs.liveRows, liveLayout, member.index);
    this.liveRow = row?.[liveLayout.started] ? row : undefined;
    if (this.liveRow) y.set(this.liveRow.subarray(liveLayout.terms, liveLayout.terms + y.length));

    this.hasModes = this.liveRow?.[liveLayout.hasModes] === 1;
    if (this.hasModes && row)
      parameters.set(row.subarray(liveLayout.modes, liveLayout.terms), firstMode);
    if (job.events && !this.hasModes)
      for (const [own, mode] of job.events.modesOfParameters) parameters[mode] = parameters[own];
    if (parameters.length > firstMode)
      parameters[firstMode + MODE.direction] = member.spanEnd < member.spanStart ? -1 : 1;

    const spanIsFinite = Number.isFinite(member.spanStart) && Number.isFinite(member.spanEnd);
    return spanIsFinite && allFinite(parameters) && allFinite(y);
  }

  #setFollowers({ parameters, spanStart }: MemberStart, { columns }: Inputs): void {
    const { y, job } = this;
    for (const follower of this.followers) {
      if (isAmong(columns, follower)) continue;
      const { evaluate, isState, index } = follower;
      evaluate(job.origin ?? spanStart, y, parameters, isState ? y : parameters, index);
    }
  }

  /**
   * Fills `atol`, after `setState`, if the run has none. A live member keeps what it has reached.
   */
  setTolerances(member: MemberStart): void {
    const { atol, liveRow, liveLayout, job } = this;
    if (job.atol) return;
    this.defaultAtol.fill(atol, member, this.y);
    if (!liveRow) return;
    const reached = liveRow.subarray(liveLayout.terms + TERM.atol * atol.length);
    const factor = job.rtol / liveRow[liveLayout.rtol];
    for (let i = 0; i < atol.length; i++) atol[i] = Math.max(atol[i], factor * reached[i]);
  }

  /** Fills `traits`, after those two. False if a state that must not be negative is. */
  setTraits(member: MemberStart): boolean {
    const { y, traits, liveRow, job } = this;
    const slack = liveRow && this.atol.map((atol) => job.slack * atol);
    if (!this.traitFinder.fill(member, y, slack)) return false;
    // A check goes on from a state that may be further below zero than its own atol allows.
    for (let i = 0; i < y.length && job.slack > 1; i++)
      if (traits[i] & TRAIT.nonNegative) y[i] = Math.max(y[i], 0);
    return true;
  }

  /**
   * Raises the default tolerances to the least that an arithmetic can hold. False if a state would
   * then not be followed to rtol.
   */
  fitTolerances(least: number): boolean {
    const { atol, y, job } = this;
    const { scales } = this.defaultAtol;
    for (let i = 0; i < atol.length; i++) {
      if (atol[i] >= least) continue;
      const isTooSmall = scales[i] > 0 && scales[i] * job.rtol < least;
      if (job.atol || isTooSmall || (y[i] !== 0 && !this.liveRow)) return false;
      atol[i] = least;
    }
    return true;
  }
}
