import { evaluatorOf, type Evaluator } from "../model/expressions/program.js";
import { CARRY, carryWidth, stateInCarry } from "../schedule/carry-over.js";
import { valueOf, type Inputs } from "./inputs.js";
import type { Job } from "./job.js";

/** The default atol is rtol times this share of a state's scale, so a state keeps its relative accuracy while it falls that far. */
const SHARE_OF_SCALE = 1e-3;
/** Where in the span the equations are probed for the scale of a state that starts at zero. Irregular, to miss the zeros of any forcing. */
const PROBES = [0, 0.0137, 0.309, 0.771];

/** Fills the derivatives at a time, a state and parameters. */
export type Probe = (t: number, y: Float64Array, p: Float64Array, out: Float64Array) => void;

/** A member, as far as setting it up needs it. */
export interface Member {
  readonly member: number;
  readonly parameters: Float64Array;
  readonly spanStart: number;
  readonly spanEnd: number;
}

/** Works out a member's parameters, initial state and absolute tolerances. */
export class MemberSetup {
  readonly y: Float64Array;
  readonly atol: Float64Array;
  /** The member's row of a live ensemble, once that holds its state. */
  carried: Float64Array | undefined;
  private readonly initial: Evaluator;
  private readonly probe: Probe | undefined;
  private readonly probes: readonly number[];
  private readonly slope: Float64Array;

  constructor(
    private readonly job: Job,
    userFunction: Probe | undefined,
  ) {
    this.y = new Float64Array(job.states);
    this.atol = job.atol ?? new Float64Array(job.states);
    this.slope = new Float64Array(job.states);
    this.probes = job.probe?.every(({ op }) => op !== "time") ? [0] : PROBES;
    this.initial = evaluatorOf(job.initial);
    if (userFunction)
      this.probe = (t, y, p, out) => userFunction(t, y.slice(), p.slice(), out.fill(0));
    else this.probe = job.probe && evaluatorOf(job.probe);
  }

  /** Fills the member's parameters, and `y`. False if an input is not finite. */
  setState(who: Member, inputs: Inputs): boolean {
    const { y, job } = this;
    const { parameters, member } = who;
    parameters.set(job.parameters);
    for (const { kind, index, values } of inputs.columns)
      if (kind === "parameter") parameters[index] = values[member];
    this.initial(0, y, parameters, y);
    for (const [index, value] of job.sharedStates) y[index] = value;
    for (const { kind, index, values } of inputs.columns)
      if (kind === "state") y[index] = values[member];
    const row = inputs.liveRows?.subarray(member * carryWidth(job), (member + 1) * carryWidth(job));
    this.carried = row?.[CARRY.started] ? row : undefined;
    if (this.carried) y.set(this.carried.subarray(stateInCarry(job), stateInCarry(job) + y.length));
    let check = 0 * who.spanStart + 0 * who.spanEnd;
    for (let i = 0; i < parameters.length; i++) check += 0 * parameters[i];
    for (let i = 0; i < y.length; i++) check += 0 * y[i];
    return check === 0;
  }

  /**
   * Fills `atol`, if the run has none. A state's scale is its initial size. For one that starts at zero, it is the
   * smallest initial size of any state, or how far its derivative would carry it over the span if that is less.
   */
  setTolerances(who: Member): void {
    const { y, atol, job } = this;
    if (job.atol) return;
    if (this.carried) return atol.set(this.carried.subarray(CARRY.end, stateInCarry(job)));
    let smallest = Infinity;
    for (let i = 0; i < y.length; i++)
      if (y[i] !== 0) smallest = Math.min(smallest, Math.abs(y[i]));
    atol.fill(0);
    if (y.includes(0)) this.measureReach(who, atol);
    if (smallest === Infinity)
      for (let i = 0; i < y.length; i++) if (atol[i] > 0) smallest = Math.min(smallest, atol[i]);
    if (smallest === Infinity) smallest = 1;
    for (let i = 0; i < y.length; i++) {
      const scale = y[i] !== 0 ? Math.abs(y[i]) : Math.min(smallest, atol[i] || Infinity);
      atol[i] = Math.max(job.rtol * SHARE_OF_SCALE * scale, 1e-300);
    }
  }

  /** The absolute tolerances that a member is solved with. They last until the next is set up. */
  tolerancesOf(inputs: Inputs, member: number): Float64Array {
    const who = {
      member,
      parameters: this.job.parameters.slice(),
      spanStart: valueOf(inputs.start, member),
      spanEnd: valueOf(inputs.end, member),
    };
    this.setState(who, inputs);
    this.setTolerances(who);
    return this.atol;
  }

  private measureReach({ spanStart, spanEnd, parameters }: Member, reach: Float64Array): void {
    const { slope } = this;
    for (const share of this.probes) {
      this.probe?.(spanStart + share * (spanEnd - spanStart), this.y, parameters, slope);
      for (let i = 0; i < slope.length; i++) {
        const distance = Math.abs(slope[i] * (spanEnd - spanStart));
        if (distance > reach[i] && distance < Infinity) reach[i] = distance;
      }
    }
  }
}
