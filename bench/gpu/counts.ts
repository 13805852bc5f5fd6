// What a large ensemble asks of a GPU, in counts that hold on any device.
import { withOptions } from "../../src/bench/workload.js";
import type { Context } from "../harness/context.js";
import { beam, type Problem } from "../harness/problems.js";
import type { Commands } from "./commands.js";
import { record, type Recording } from "./record.js";
import { replay } from "./replay.js";

export interface Counts {
  readonly title: string;
  /** The members that ran on the device, and those of them that did not finish. */
  readonly recorded: number;
  readonly unfinished: number;
  /** The size of the replay. */
  readonly members: number;
  readonly perMember: {
    readonly steps: number;
    readonly sweeps: number;
    readonly deviceBytes: number;
  };
  readonly perRound: { readonly dispatches: number; readonly readbacks: number };
  readonly batches: number;
  readonly slots: number;
  /** Of all slots in all rounds, the share with an attempt. */
  readonly filled: number;
  /** Of attempts, the share that was accepted. */
  readonly accepted: number;
}

const MOST_UNFINISHED = 0.1;
/** A few distinct members, and enough copies to refill every slot. */
const SIZES = {
  full: { recorded: 32, replayed: 2 ** 17 },
  quick: { recorded: 8, replayed: 2 ** 11 },
};

/** A member that f32 gives up on stops early, so many of them would make a problem look cheap. */
export function isRepresentative({ recorded, unfinished }: Counts): boolean {
  return unfinished <= MOST_UNFINISHED * recorded;
}

/** Beam's Jacobian is dense, and a software adapter takes minutes to record it. */
export function countedProblems({ problems }: Context): Problem[] {
  return problems.filter((problem) => problem !== beam);
}

const sizesOf = ({ quick }: Context): typeof SIZES.full => (quick ? SIZES.quick : SIZES.full);

export function recordingOf(
  context: Context,
  problem: Problem,
  stepsPerRound = 1,
): Promise<Recording> {
  return context.once(`recording ${problem.name} ${stepsPerRound}`, async () => {
    const workload = withOptions(await context.onGpu(problem), { stepsPerRound });
    const { device } = await context.gpu();
    return record(workload, device, sizesOf(context).recorded);
  });
}

async function count(context: Context, problem: Problem): Promise<Counts> {
  const { device } = await context.gpu();
  const recording = await recordingOf(context, problem);
  const members = sizesOf(context).replayed;
  let replayedRounds = 0;
  let slots = 0;
  const observe = ({ attempts }: Commands): void => {
    if (attempts > 0) replayedRounds++;
    slots = Math.max(slots, attempts);
  };
  const { result, deviceBytes, batches } = await replay(recording, device, members, { observe });

  const { steps, sweeps, rejected } = result.work;
  const { rounds, dispatches, readbacks } = recording.calls;
  return {
    title: problem.title,
    recorded: recording.members,
    unfinished: recording.unfinished,
    members,
    batches,
    slots,
    perMember: {
      steps: steps / members,
      sweeps: sweeps / members,
      deviceBytes: deviceBytes / (batches * slots),
    },
    perRound: { dispatches: dispatches / rounds, readbacks: readbacks / rounds },
    filled: steps / (replayedRounds * slots),
    accepted: 1 - rejected / steps,
  };
}

export function countsOf(context: Context, problem: Problem): Promise<Counts> {
  return context.once(`counts ${problem.name}`, () => count(context, problem));
}
