import type { Report } from "../backends/interface.js";
import { hasStatistics, type Job } from "../job/job.js";
import type { MemberState } from "../member/state.js";
import type { Pieces } from "../timeline/pieces.js";
import { elapsedAtSave, hasSavesLeft, timeOfSave } from "../timeline/saved-times.js";
import { ROUNDING_GUARD } from "../tuning/rounding.js";

const { memory } = ROUNDING_GUARD;

/** In units of the tolerance. */
interface RoundingLimits {
  readonly mostWhenSaved: number;
  readonly mostInPassing: number;
}

export function roundingLimitsOf(job: Job): RoundingLimits {
  const { mostWhenSaved, loosestRtol, mostInPassing, mostShareInPassing } = ROUNDING_GUARD;
  const followedFaithfully = Math.max(mostWhenSaved, mostShareInPassing / job.rtol);
  const whenSaved = mostWhenSaved * Math.min(1, loosestRtol / job.rtol);
  return {
    mostWhenSaved: whenSaved,
    mostInPassing: hasStatistics(job) ? whenSaved : Math.min(mostInPassing, followedFaithfully),
  };
}

/**
 * Stops a member on the GPU before rounding spoils its results. A collapsing state can magnify
 * rounding for a while and then forget it, so the limit is strict only where a value is saved.
 */
export class RoundingGuard {
  private readonly limits: RoundingLimits;

  constructor(
    private readonly job: Job,
    private readonly pieces: Pieces,
  ) {
    this.limits = roundingLimitsOf(job);
  }

  /** Whether a step that is otherwise good has digits enough to be accepted. */
  allows(member: MemberState, { roundingError }: Report): boolean {
    member.roundingError = Math.max(roundingError, memory * member.roundingError);
    if (!(roundingError <= this.limits.mostInPassing)) return false;
    return member.roundingError <= this.limits.mostWhenSaved || !this.#stepWouldBeSaved(member);
  }

  #stepWouldBeSaved(member: MemberState): boolean {
    if (!hasSavesLeft(this.job, member)) return false;
    const { direction, elapsedAfterStep } = member;
    if (elapsedAfterStep < member.pieceLength)
      return elapsedAfterStep >= elapsedAtSave(this.job, member);
    const time = timeOfSave(this.job, member, member.saved);
    return direction * (this.pieces.endOfSlivers(member) - time) >= 0;
  }
}
