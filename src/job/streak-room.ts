import { TERM } from "../backends/interface.js";
import { TRACE, type StreakRoom } from "../backends/streaks.js";
import { STREAKS } from "../tuning/streaks.js";
import { hasStatistics, type Job } from "./job.js";
import { highestOrderOf, type Rung } from "./rung.js";

/** Whether the GPU may take steps by itself. It may not if each has to be looked into. */
export function allowsStreaks({ stepsPerRound, borders }: Job): boolean {
  return stepsPerRound > 1 && borders.states.length === 0;
}

/** It follows from the job alone, so a member's streaks end at the same places in any ensemble. */
export function streakRoomOf(job: Job, rung: Pick<Rung, "schemes">): StreakRoom | undefined {
  if (!allowsStreaks(job)) return undefined;
  const { sampled, computed } = job.outputs;
  const attempts = Math.min(job.stepsPerRound, STREAKS.mostSteps) - 1;
  const saveTimes = job.saveTimes?.length ?? 0;
  if (computed) {
    const terms = (TERM.differences + highestOrderOf(rung)) * sampled.length;
    const isTraced = saveTimes > 0 || hasStatistics(job);
    return { attempts, saves: 0, traceLength: isTraced ? TRACE.terms + terms : 0 };
  }
  const savesInStep = Math.ceil(STREAKS.valuesInStep / sampled.length);
  return { attempts, saves: Math.min(saveTimes, attempts * savesInStep), traceLength: 0 };
}
