// Where a member stands among the saved times. They cut no step: values are read off its
// polynomial.
import type { Job } from "../job/job.js";
import type { MemberState } from "../member/state.js";
import { sliverAt } from "./resolution.js";
import { EventStage } from "./timetable.js";

/** The position in `saveTimes` of the n-th time that a member passes. */
function sortedIndex({ savePlaces }: Job, direction: number, n: number): number {
  return direction > 0 ? n : savePlaces.length - 1 - n;
}

/** The position in the result of the n-th time that a member passes. */
export function placeOfSave(job: Job, direction: number, n: number): number {
  return job.savePlaces[sortedIndex(job, direction, n)];
}

/** The n-th time that a member passes. */
export function timeOfSave(
  job: Job,
  member: Pick<MemberState, "direction" | "spanEnd">,
  n: number,
): number {
  return job.saveTimes ? job.saveTimes[sortedIndex(job, member.direction, n)] : member.spanEnd;
}

export function hasSavesLeft(job: Job, member: MemberState): boolean {
  return member.saved < job.savePlaces.length;
}

/** How long after its piece's start the member passes its n-th time. Infinity past the last. */
export function elapsedAtSave(job: Job, member: MemberState, n = member.saved): number {
  if (n >= job.savePlaces.length) return Infinity;
  return member.direction * (timeOfSave(job, member, n) - member.pieceStart);
}

/** How long ago the member passed its next saved time. Negative if that is still ahead. */
export function timeSinceSave(job: Job, member: MemberState): number {
  const { direction, elapsed } = member;
  if (elapsed !== member.pieceLength) return elapsed - elapsedAtSave(job, member);
  return direction * (member.pieceEnd - timeOfSave(job, member, member.saved));
}

/** A value at an event's time is the one after it. A member that is stopped has passed them all. */
export function hasPassedSave(job: Job, member: MemberState): boolean {
  if (!hasSavesLeft(job, member)) return false;
  const since = timeSinceSave(job, member);
  if (!job.events) return since >= 0;
  const awaitsEvents =
    member.eventStage !== EventStage.Done && member.elapsed === member.pieceLength;
  return awaitsEvents ? since > sliverAt(member.pieceEnd) : since >= 0 || member.stoppedBy > 0;
}
