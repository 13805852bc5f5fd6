import { TRAIT } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import { NonNegativeStates } from "../model/safeguards/non-negative.js";
import type { MemberStart } from "./default-atol.js";

/** Works out what is known of each state of one member: see TRAIT. */
export class TraitFinder {
  readonly traits: Uint8Array;
  /** The states that cannot be negative, as `traits` has them. Most members have the same. */
  private filledFor: Uint8Array | undefined | null = null;
  private readonly analysis: NonNegativeStates | undefined;
  private readonly startsNegative: Uint8Array;

  constructor(private readonly job: Job) {
    this.traits = new Uint8Array(job.states);
    this.analysis = job.signs && NonNegativeStates.of(job.signs);
    this.startsNegative = new Uint8Array(job.states);
  }

  /**
   * A state counts as negative below −`slack`, if that is given. False if one that the model
   * declares not to be negative is.
   */
  fill(member: MemberStart, y: Float64Array, slack?: Float64Array): boolean {
    const { startsNegative } = this;
    const { declaredNonNegative, regrowing } = this.job;
    const { spanStart, spanEnd, parameters } = member;
    const { length } = y;
    for (let i = 0; i < length; i++) startsNegative[i] = y[i] < (slack ? -slack[i] : 0) ? 1 : 0;
    // Backward in time, any state can be drained.
    const shown =
      spanEnd > spanStart
        ? this.analysis?.find(spanStart, spanEnd, parameters, startsNegative)
        : undefined;
    const nonNegative = declaredNonNegative ?? shown;
    for (let i = 0; declaredNonNegative && i < length; i++)
      if (declaredNonNegative[i] && startsNegative[i]) return false;
    if (nonNegative === this.filledFor) return true;
    this.filledFor = nonNegative;
    for (let i = 0; i < length; i++) {
      const ofSign = nonNegative?.[i] ? TRAIT.nonNegative : 0;
      this.traits[i] = ofSign | (regrowing?.[i] ? TRAIT.regrows : 0);
    }
    return true;
  }
}
