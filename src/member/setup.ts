import { valueOf, type Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { liveRowOf, rowIn, type LiveRow } from "../job/live-row.js";
import { evaluatorOf, type Evaluator } from "../model/expressions/program.js";
import { DefaultAtol, type Derivatives, type MemberStart } from "./default-atol.js";

export function allFinite(values: Float64Array, first = 0, end = values.length): boolean {
  for (let i = first; i < end; i++) {
    if (!Number.isFinite(values[i])) return false;
  }
  return true;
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

/** Works out a member's parameters, initial state and absolute tolerances. */
export class MemberSetup {
  readonly y: Float64Array;
  readonly atol: Float64Array;
  /** The member's row of a live ensemble, if an earlier call has left its state there. */
  liveRow: Float64Array | undefined;
  private readonly liveLayout: LiveRow;
  private readonly initial: Evaluator;
  private readonly defaultAtol: DefaultAtol;

  constructor(
    private readonly job: Job,
    userFunction: Derivatives | undefined,
  ) {
    this.y = new Float64Array(job.states);
    this.atol = job.atol ?? new Float64Array(job.states);
    this.liveLayout = liveRowOf(job);
    this.initial = evaluatorOf(job.initial);
    this.defaultAtol = new DefaultAtol(job, userFunction);
  }

  /** Fills the member's parameters, and `y`. False if an input is not finite. */
  setState(member: MemberStart, inputs: Inputs): boolean {
    const { y, job, liveLayout } = this;
    const { parameters } = member;
    parameters.set(job.parameters);
    for (const { kind, index, values } of inputs.columns) {
      if (kind === "parameter") parameters[index] = values[member.index];
    }

    this.initial(0, y, parameters, y);
    for (const [index, value] of job.sharedStates) y[index] = value;
    for (const { kind, index, values } of inputs.columns) {
      if (kind === "state") y[index] = values[member.index];
    }

    const row = inputs.liveRows && rowIn(inputs.liveRows, liveLayout, member.index);
    this.liveRow = row?.[liveLayout.started] ? row : undefined;
    if (this.liveRow) y.set(this.liveRow.subarray(liveLayout.terms, liveLayout.terms + y.length));

    const spanIsFinite = Number.isFinite(member.spanStart) && Number.isFinite(member.spanEnd);
    return spanIsFinite && allFinite(parameters) && allFinite(y);
  }

  /** Fills `atol`, after `setState`, if the run has none. A live member keeps its first. */
  setTolerances(member: MemberStart): void {
    const { atol, liveRow, liveLayout } = this;
    if (this.job.atol) return;
    if (liveRow) atol.set(liveRow.subarray(liveLayout.atol, liveLayout.atol + atol.length));
    else this.defaultAtol.fill(atol, member, this.y);
  }

  /** The absolute tolerances that a member is solved with. They last until the next is set up. */
  tolerancesOf(inputs: Inputs, index: number): Float64Array {
    const member = memberStartOf(this.job, inputs, index);
    this.setState(member, inputs);
    this.setTolerances(member);
    return this.atol;
  }
}
