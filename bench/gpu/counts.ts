// What a large ensemble asks of a GPU, in counts that hold on any device.
import { attemptCost } from "../../src/backends/gpu/code/footprint.js";
import { REPORT } from "../../src/backends/gpu/code/round-format.js";
import { workingForm } from "../../src/backends/gpu/runtime/selftest.js";
import { PRECISION_RULES } from "../../src/tuning/precision.js";
import { schemesFor } from "../../src/method/scheme.js";
import { systemOf } from "../../src/model/system/system.js";
import type { Context } from "../context.js";
import { beam, type Problem } from "../problems.js";
import { record, type Recording } from "./record.js";
import { replay } from "./replay.js";

/** The lanes that run in step on most GPUs. */
export const SUBGROUP = 32;

export interface Counts {
  readonly title: string;
  /** The members that ran on the device, those of them that did not finish, and the size of the replay. */
  readonly recorded: number;
  readonly unfinished: number;
  readonly members: number;
  readonly perMember: {
    readonly steps: number;
    readonly sweeps: number;
    readonly bytes: number;
    readonly operations: number;
    readonly deviceBytes: number;
  };
  readonly perRound: { readonly dispatches: number; readonly readbacks: number };
  readonly batches: number;
  readonly slots: number;
  /** Shares. Of all slots in all rounds, those with an attempt; of attempts, those accepted; of a subgroup's time, what its lanes need. */
  readonly filled: number;
  readonly accepted: number;
  readonly converged: number;
}

const MOST_UNFINISHED = 0.1;
/** A subgroup of distinct members at least, and enough copies to refill every slot. */
const SIZES = {
  full: { recorded: SUBGROUP, replayed: 2 ** 17 },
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

export function recordingOf(context: Context, problem: Problem): Promise<Recording> {
  return context.once(`recording ${problem.name}`, async () =>
    record(
      await context.onGpu(problem),
      (await context.gpu()).device,
      SIZES[context.quick ? "quick" : "full"].recorded,
    ),
  );
}

async function count(context: Context, problem: Problem): Promise<Counts> {
  const { device } = await context.gpu();
  const recording = await recordingOf(context, problem);
  const schemes = schemesFor(4, PRECISION_RULES.f32.highestChosenOrder, 2);
  const variant = {
    precision: "f32",
    form: (await workingForm(device)) ?? "plain",
    pivoted: false,
    schemes,
  } as const;
  const costs = schemes.map((scheme) => attemptCost(systemOf(problem.model), variant, scheme));
  const sum = { bytes: 0, operations: 0, occupied: 0, rounds: 0, slots: 0 };
  /** For each scheme: the most sweeps that it took in one subgroup, or −1. */
  const mostSweeps = new Int32Array(schemes.length);
  const byCost = [...costs.keys()].sort(
    (a, b) => costs[b].sweep.operations - costs[a].sweep.operations,
  );

  const members = SIZES[context.quick ? "quick" : "full"].replayed;
  const { result, deviceBytes, batches } = await replay(
    recording,
    device,
    members,
    (commands, reports) => {
      const { attempts } = commands;
      if (attempts > 0) sum.rounds++;
      sum.slots = Math.max(sum.slots, attempts);
      for (let first = 0; first < attempts; first += SUBGROUP) {
        mostSweeps.fill(-1);
        let [bytes, operations] = [0, 0];
        for (let position = first; position < Math.min(attempts, first + SUBGROUP); position++) {
          const scheme = commands.scheme(position);
          const { once, sweep } = costs[scheme];
          const sweeps = reports[position * REPORT.end + REPORT.sweeps];
          bytes += once.bytes + sweeps * sweep.bytes;
          operations += once.operations + sweeps * sweep.operations;
          if (sweeps > mostSweeps[scheme]) mostSweeps[scheme] = sweeps;
        }
        sum.bytes += bytes;
        sum.operations += operations;
        // What is paid once, and each sweep, costs every lane what it costs the dearest lane that takes part.
        let [dearestOnce, paidSweeps] = [0, 0];
        for (const scheme of byCost) {
          if (mostSweeps[scheme] < 0) continue;
          dearestOnce = Math.max(dearestOnce, costs[scheme].once.operations);
          sum.occupied +=
            SUBGROUP *
            Math.max(0, mostSweeps[scheme] - paidSweeps) *
            costs[scheme].sweep.operations;
          paidSweeps = Math.max(paidSweeps, mostSweeps[scheme]);
        }
        sum.occupied += SUBGROUP * dearestOnce;
      }
    },
  );

  const { steps, sweeps, rejected } = result.work;
  const { rounds, dispatches, readbacks } = recording.calls;
  return {
    title: problem.title,
    recorded: recording.members,
    unfinished: recording.unfinished,
    members,
    batches,
    slots: sum.slots,
    perMember: {
      steps: steps / members,
      sweeps: sweeps / members,
      bytes: sum.bytes / members,
      operations: sum.operations / members,
      deviceBytes: deviceBytes / (batches * sum.slots),
    },
    perRound: { dispatches: dispatches / rounds, readbacks: readbacks / rounds },
    filled: steps / (sum.rounds * sum.slots),
    accepted: 1 - rejected / steps,
    converged: sum.operations / sum.occupied,
  };
}

export function countsOf(context: Context, problem: Problem): Promise<Counts> {
  return context.once(`counts ${problem.name}`, () => count(context, problem));
}
