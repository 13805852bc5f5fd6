import type { Batch } from "../backends/interface.js";
import type { StreakPlan, StreakReport, Streaks } from "../backends/streaks.js";
import type { Job } from "../job/job.js";
import type { Results } from "../job/results.js";
import type { MemberState } from "../member/state.js";
import { placeOfSave } from "../timeline/saved-times.js";

/** Turns a member's steps into its saved values. */
export interface Recorder {
  /** Takes up a new member, at its initial state. */
  begin(member: MemberState, y: Float64Array, results: Results): void;
  /** Takes care of the times that the member has passed. False if it must first wait a round. */
  record(member: MemberState, results: Results, batch: Batch): boolean;
  /** The member's `elapsed` from which `record` has to be called again. */
  quietUntil(member: MemberState): number;
  /** Asks for what a streak is to deliver, and cuts its reach short of anything else. */
  prepareStreak(member: MemberState, plan: StreakPlan, streaks: Streaks, results: Results): void;
  /** Takes what it has delivered. The member still stands at its start. */
  followStreak(member: MemberState, streak: StreakReport, results: Results): void;
  /** Whether the recorder needs nothing more from the slot. */
  isDone(slot: number): boolean;
}

/** Where the n-th saved time that a member passes lies in the results' values. */
export function offsetOfSave(job: Job, member: MemberState, n: number): number {
  const row = member.index * job.savePlaces.length + placeOfSave(job, member.direction, n);
  return row * job.outputs.names.length;
}
