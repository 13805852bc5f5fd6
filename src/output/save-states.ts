import type { Batch } from "../backends/interface.js";
import type { StreakPlan, StreakReport, Streaks } from "../backends/streaks.js";
import type { Job } from "../job/job.js";
import type { Results } from "../job/results.js";
import type { MemberState } from "../member/state.js";
import { elapsedAtSave, hasPassedSave, timeSinceSave } from "../timeline/saved-times.js";
import { STREAKS } from "../tuning/streaks.js";
import { offsetOfSave, type Recorder } from "./recorder.js";

/** For outputs that are states: the back end interpolates them, and writes them into place. */
export class StateRecorder implements Recorder {
  constructor(private readonly job: Job) {}

  begin(member: MemberState, y: Float64Array, { values, width }: Results): void {
    const { job } = this;
    const { sampled } = job.outputs;
    // Results that stay on the device get their initial state from there, once it is loaded.
    if (width === 0) return;
    while (hasPassedSave(job, member)) {
      const offset = offsetOfSave(job, member, member.saved);
      for (let i = 0; i < sampled.length; i++) values[offset + i] = y[sampled[i]];
      member.saved++;
    }
  }

  record(member: MemberState, { values }: Results, batch: Batch): boolean {
    const { job } = this;
    while (hasPassedSave(job, member)) {
      if (member.loading) return false;
      const hasStepped = member.elapsed > 0;
      const beforeEnd = timeSinceSave(job, member) + member.overshoot;
      member.outputAt = hasStepped ? -beforeEnd / Math.abs(member.historyH) : 0;
      const offset = offsetOfSave(job, member, member.saved);
      if (!batch.output(member.slot, member, values, offset)) return false;
      member.saved++;
    }
    return true;
  }

  quietUntil(member: MemberState): number {
    return elapsedAtSave(this.job, member);
  }

  prepareStreak(
    member: MemberState,
    plan: StreakPlan,
    streaks: Streaks,
    { values }: Results,
  ): void {
    const { job } = this;
    const { saved, elapsed } = member;
    const expected = Math.max(
      plan.attempts,
      STREAKS.savesGrowth * (saved - member.savedBeforeStreak),
    );
    const end = saved + Math.min(expected, streaks.room.saves);
    member.savedBeforeStreak = saved;
    for (let n = saved; n < end; n++) {
      const distance = elapsedAtSave(job, member, n) - elapsed;
      if (distance >= plan.reach) return;
      streaks.outputAhead(distance, values, offsetOfSave(job, member, n));
    }
    plan.reach = Math.min(plan.reach, elapsedAtSave(job, member, end) - elapsed);
  }

  followStreak(member: MemberState, streak: StreakReport): void {
    member.saved += streak.saved;
  }

  isDone(): boolean {
    return true;
  }
}
