import type { Job } from "../job/job.js";
import { evaluatorOf } from "../model/expressions/program.js";
import { DEFAULT_ATOL } from "../tuning/accuracy.js";

/** Fills the derivatives at a time, a state and parameters. */
export type Derivatives = (t: number, y: Float64Array, p: Float64Array, out: Float64Array) => void;

/** A member, as far as setting it up needs it. */
export interface MemberStart {
  readonly index: number;
  readonly parameters: Float64Array;
  readonly spanStart: number;
  readonly spanEnd: number;
}

/** Keeps the weight of an error, 1 / tolerance, finite. */
const LEAST_ATOL = 1e-300;

function smallestMagnitude(values: Float64Array): number {
  let smallest = Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] !== 0) smallest = Math.min(smallest, Math.abs(values[i]));
  }
  return smallest;
}

/**
 * The absolute tolerances of a run that gives none. They follow each state's scale, which is its
 * initial size. For a state that starts at zero, it is the smallest initial size of any state, or
 * its reach if that is less: how far its derivative would carry it over the span.
 */
export class DefaultAtol {
  private readonly derivatives: Derivatives | undefined;
  private readonly probes: readonly number[];
  private readonly slope: Float64Array;
  private readonly reach: Float64Array;

  constructor(
    private readonly job: Job,
    userFunction: Derivatives | undefined,
  ) {
    const ignoresTime = job.derivatives?.every(({ op }) => op !== "time");
    this.probes = ignoresTime ? [0] : DEFAULT_ATOL.probes;
    this.slope = new Float64Array(job.states);
    this.reach = new Float64Array(job.states);
    // The user's function gets copies, so that nothing that it writes can change the member.
    this.derivatives = userFunction
      ? (t, y, p, out) => userFunction(t, y.slice(), p.slice(), out.fill(0))
      : job.derivatives && evaluatorOf(job.derivatives);
  }

  fill(atol: Float64Array, member: MemberStart, y: Float64Array): void {
    const { reach } = this;
    if (y.includes(0)) this.measureReach(member, y);
    let smallest = smallestMagnitude(y);
    if (smallest === Infinity) smallest = smallestMagnitude(reach);
    if (smallest === Infinity) smallest = 1;
    for (let i = 0; i < y.length; i++) {
      const scale = y[i] !== 0 ? Math.abs(y[i]) : Math.min(smallest, reach[i] || Infinity);
      atol[i] = Math.max(this.job.rtol * DEFAULT_ATOL.shareOfScale * scale, LEAST_ATOL);
    }
  }

  private measureReach({ spanStart, spanEnd, parameters }: MemberStart, y: Float64Array): void {
    const { slope, reach } = this;
    const span = spanEnd - spanStart;
    reach.fill(0);
    for (const share of this.probes) {
      this.derivatives?.(spanStart + share * span, y, parameters, slope);
      for (let i = 0; i < slope.length; i++) {
        const distance = Math.abs(slope[i] * span);
        if (distance > reach[i] && distance < Infinity) reach[i] = distance;
      }
    }
  }
}
