// What a large ensemble asks of a GPU, in counts that hold on any device.
import { attemptCost } from "../../src/backends/gpu/code/footprint.js";
import { REPORT } from "../../src/backends/gpu/code/round-format.js";
import { workingForm } from "../../src/backends/gpu/runtime/selftest.js";
import { PRECISION_RULES } from "../../src/tuning/precision.js";
import { schemesFor } from "../../src/method/scheme.js";
import { systemOf } from "../../src/model/system/system.js";
import type { Context } from "../harness/context.js";
import { beam, type Problem } from "../harness/problems.js";
import type { Commands } from "./commands.js";
import { record, type Recording } from "./record.js";
import { replay } from "./replay.js";

/** The lanes that run in step on most GPUs. */
export const SUBGROUP = 32;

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
    readonly bytes: number;
    readonly operations: number;
    readonly deviceBytes: number;
  };
  readonly perRound: { readonly dispatches: number; readonly readbacks: number };
  readonly batches: number;
  readonly slots: number;
  /** Of all slots in all rounds, the share with an attempt. */
  readonly filled: number;
  /** Of attempts, the share that was accepted. */
  readonly accepted: number;
  /** Of a subgroup's time, the share that its lanes need. */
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

const sizesOf = ({ quick }: Context): typeof SIZES.full => (quick ? SIZES.quick : SIZES.full);

export function recordingOf(context: Context, problem: Problem): Promise<Recording> {
  return context.once(`recording ${problem.name}`, async () => {
    const workload = await context.onGpu(problem);
    const { device } = await context.gpu();
    return record(workload, device, sizesOf(context).recorded);
  });
}

type AttemptCost = ReturnType<typeof attemptCost>;

/** Adds up the costs of a run's attempts, round by round. */
class Tally {
  rounds = 0;
  /** The most attempts in one round. */
  slots = 0;
  bytes = 0;
  operations = 0;
  /** The operations that the subgroups had time for, counting the lanes that waited. */
  occupied = 0;
  /** For each scheme, the most sweeps that it took in the subgroup in hand, or −1. */
  private readonly mostSweeps: Int32Array;
  private readonly costliestFirst: number[];

  /** With the costs of each scheme. */
  constructor(private readonly costs: readonly AttemptCost[]) {
    this.mostSweeps = new Int32Array(costs.length);
    this.costliestFirst = [...costs.keys()].sort(
      (a, b) => costs[b].sweep.operations - costs[a].sweep.operations,
    );
  }

  addRound(commands: Commands, reports: Uint32Array): void {
    const { attempts } = commands;
    if (attempts > 0) this.rounds++;
    this.slots = Math.max(this.slots, attempts);
    for (let first = 0; first < attempts; first += SUBGROUP)
      this.addSubgroup(commands, reports, first, Math.min(attempts, first + SUBGROUP));
  }

  private addSubgroup(commands: Commands, reports: Uint32Array, first: number, end: number): void {
    const { costs, mostSweeps } = this;
    mostSweeps.fill(-1);
    let bytes = 0;
    let operations = 0;
    for (let position = first; position < end; position++) {
      const scheme = commands.scheme(position);
      const { once, sweep } = costs[scheme];
      const sweeps = reports[position * REPORT.end + REPORT.sweeps];
      bytes += once.bytes + sweeps * sweep.bytes;
      operations += once.operations + sweeps * sweep.operations;
      if (sweeps > mostSweeps[scheme]) mostSweeps[scheme] = sweeps;
    }
    this.bytes += bytes;
    this.operations += operations;
    this.addOccupied();
  }

  /**
   * Lanes run in step. So each sweep, and what is done once, takes all of them as long as it takes
   * the costliest lane that has a part in it.
   */
  private addOccupied(): void {
    const { costs, mostSweeps } = this;
    let operationsOnce = 0;
    let sweepsCounted = 0;
    for (const scheme of this.costliestFirst) {
      if (mostSweeps[scheme] < 0) continue;
      const { once, sweep } = costs[scheme];
      const furtherSweeps = Math.max(0, mostSweeps[scheme] - sweepsCounted);
      this.occupied += SUBGROUP * furtherSweeps * sweep.operations;
      sweepsCounted += furtherSweeps;
      operationsOnce = Math.max(operationsOnce, once.operations);
    }
    this.occupied += SUBGROUP * operationsOnce;
  }
}

async function count(context: Context, problem: Problem): Promise<Counts> {
  const { device } = await context.gpu();
  const recording = await recordingOf(context, problem);
  const schemes = schemesFor(4, PRECISION_RULES.f32.highestChosenOrder, 2);
  const form = (await workingForm(device)) ?? "plain";
  const variant = { precision: "f32", form, pivoted: false, schemes } as const;
  const system = systemOf(problem.model);
  const sum = new Tally(schemes.map((scheme) => attemptCost(system, variant, scheme)));

  const members = sizesOf(context).replayed;
  const observe = (commands: Commands, reports: Uint32Array): void =>
    sum.addRound(commands, reports);
  const { result, deviceBytes, batches } = await replay(recording, device, members, observe);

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
