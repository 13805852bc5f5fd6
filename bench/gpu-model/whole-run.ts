// A whole run on the modelled card. This machine's controller goes through a replay, in which each
// readback arrives when the card would have delivered it.
import { bestOfTurns } from "../../src/bench/timing.js";
import { Budget } from "../../src/bench/budget.js";
import { withOverrides } from "../../src/bench/override.js";
import { withOptions } from "../../src/bench/workload.js";
import { systemOf } from "../../src/model/system/system.js";
import { isWatched } from "../../src/schedule/estimate.js";
import { GPU_COST } from "../../src/tuning/costs.js";
import type { Commands } from "../gpu/commands.js";
import { record, type Recording } from "../gpu/record.js";
import { replay, type Delay } from "../gpu/replay.js";
import type { Ensemble, Estimate } from "./estimate.js";
import { budgetOnCard, LIMITS_OF_CARD, type Subject } from "./product.js";

/** The seconds in which an ensemble is replayed again and again, for its best time. */
const SECONDS_FOR_TURNS = 10;

/** Its times are in seconds. */
export interface WholeRun {
  readonly members: number;
  readonly kernels: number;
  /** With no wait for the card. */
  readonly controller: number;
  readonly whole: number;
}

/** The card takes one round after another, each for its share of the members' rounds. */
export function cardTaking(secondsForAMember: number, readback: number): Delay {
  let freeAt = 0;
  return ({ attempts }, now) => {
    freeAt = Math.max(freeAt, now) + attempts * secondsForAMember;
    return freeAt - now + readback;
  };
}

function wholeRun(
  recording: Recording,
  device: GPUDevice,
  { members, seconds }: Ensemble,
): Promise<WholeRun> {
  return withOverrides(device, { limits: LIMITS_OF_CARD }, async () => {
    let visits = 0;
    const observe = ({ attempts }: Commands): void => {
      visits += attempts;
    };
    await replay(recording, device, members, { observe });
    const newCard = (): Delay => cardTaking(seconds / visits, GPU_COST.readback);
    const [alone, whole] = await bestOfTurns(
      [
        () => replay(recording, device, members, {}),
        () => replay(recording, device, members, { delay: newCard() }),
      ],
      new Budget(SECONDS_FOR_TURNS),
    );
    return { members, kernels: seconds, controller: alone.seconds, whole: whole.seconds };
  });
}

export async function wholeRuns(subject: Subject, estimate: Estimate): Promise<WholeRun[]> {
  if (isWatched(systemOf(subject.model)))
    throw new Error("A model with watched states cannot be replayed, so --whole is not for it.");
  const { device, recorded, ensembles } = estimate;
  const memoryBudget = budgetOnCard(subject);
  const workload = withOptions(subject, { backend: "gpu", device, memoryBudget });
  const recording = await record(workload, device, recorded, subject.precision);
  const runs = [];
  for (const ensemble of ensembles) runs.push(await wholeRun(recording, device, ensemble));
  return runs;
}
