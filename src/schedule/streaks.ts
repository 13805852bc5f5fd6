import type { Streaks } from "../backends/streaks.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { Results } from "../job/results.js";
import type { Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import type { Recorder } from "../output/recorder.js";
import { StreakJudge, streakRulesOf } from "../step/streaks.js";

/** Lets the device go on by itself where it may, and takes up what it has done. */
export class StreakSupervisor {
  private readonly judge: StreakJudge;

  /** `streaks` is that of any one batch, since they share their rules and their room. */
  constructor(
    job: Job,
    rung: Rung,
    streaks: Streaks,
    private readonly recorder: Recorder,
  ) {
    this.judge = new StreakJudge(job, rung, streaks.room.attempts);
    streaks.setRules(streakRulesOf(job, rung));
  }

  /** Follows the plan of a member's next attempt. */
  offer(member: MemberState, streaks: Streaks, results: Results): void {
    member.streakAllowance = this.judge.allowance(member);
    if (member.streakAllowance === 0) return;
    const plan = this.judge.plan(member, member.streakAllowance);
    this.recorder.prepareStreak(member, plan, streaks, results);
    streaks.allow(plan);
  }

  /**
   * Comes before the verdict on a member's last attempt. False if the streak before that is
   * refused. The device has overwritten the state that it began from, so the member then ends.
   */
  takeUp(member: MemberState, streaks: Streaks, results: Results): boolean {
    if (member.streakAllowance === 0) return true;
    const streak = streaks.of(member.slot);
    if (streak.attempts === 0) return true;
    if (!this.judge.approves(member, streak)) {
      member.outcome = Outcome.Device;
      return false;
    }
    this.recorder.followStreak(member, streak, results);
    this.judge.commit(member, streak);
    return true;
  }
}
