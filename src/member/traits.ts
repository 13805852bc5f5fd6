import { TRAIT } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import { NonNegativeStates } from "../model/safeguards/non-negative.js";
import type { MemberStart } from "./default-atol.js";

/** Works out what is known of each state of one member: see TRAIT. */
export class TraitFinder {
  private readonly analysis: NonNegativeStates | undefined;
  private readonly startsNegative: Uint8Array;

  constructor(private readonly job: Job) {
    this.analysis = job.signs && NonNegativeStates.of(job.signs);
    this.startsNegative = new Uint8Array(job.states);
  }

  /**
   * A state counts as negative below −`slack`, if that is given. False if one that the model
   * declares not to be negative is.
   */
  fill(traits: Uint8Array, member: MemberStart, y: Float64Array, slack?: Float64Array): boolean {
    const { startsNegative } = this;
    const { declaredNonNegative, regrowing } = this.job;
    const { spanStart, spanEnd, parameters } = member;
    for (let i = 0; i < y.length; i++) startsNegative[i] = y[i] < -(slack?.[i] ?? 0) ? 1 : 0;
    // Backward in time, any state can be drained.
    const shown =
      spanEnd > spanStart
        ? this.analysis?.find(spanStart, spanEnd, parameters, startsNegative)
        : undefined;
    const nonNegative = declaredNonNegative ?? shown;
    for (let i = 0; i < y.length; i++) {
      if (nonNegative?.[i] && startsNegative[i]) return false;
      traits[i] = (nonNegative?.[i] ? TRAIT.nonNegative : 0) | (regrowing?.[i] ? TRAIT.regrows : 0);
    }
    return true;
  }
}
