import { paragraph, table } from "../../scripts/pages/markdown.js";
import type { Budget } from "../../src/bench/budget.js";
import { bestOfTurns } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { formatCount } from "../../src/uq/wording.js";
import type { Context } from "../harness/context.js";
import type { Commands } from "../gpu/commands.js";
import { countedProblems, countsOf, recordingOf } from "../gpu/counts.js";
import { replay } from "../gpu/replay.js";
import { countAllocation } from "../harness/heap.js";
import type { Problem } from "../harness/problems.js";
import { profileOf, profileTable, type Profile } from "../harness/profile.js";
import type { Section } from "../harness/section.js";
import { partOf } from "./controller-parts.js";

/** For one member. */
interface Spent {
  readonly seconds: number;
  readonly steps: number;
  readonly rounds: number;
  readonly allocatedBytes: number;
}

interface Cost extends Spent {
  readonly title: string;
  readonly stepsPerRound: number;
  readonly members: number;
  readonly profile: Profile;
}

/** Enough that every slot is filled twice, for each batch's setup to weigh little. */
const FILLS = 2;
const STEPS_PER_ROUND = [1, 16];

async function costOf(
  context: Context,
  problem: Problem,
  stepsPerRound: number,
  budget: Budget,
): Promise<Cost> {
  const counts = await countsOf(context, problem);
  const recording = await recordingOf(context, problem, stepsPerRound);
  const { device } = await context.gpu();
  const members = Math.min(counts.members, FILLS * counts.batches * counts.slots);
  const run = async (): Promise<Spent> => {
    let submissions = 0;
    let visits = 0;
    let visitsBefore = 0;
    let allocated = (): number => NaN;
    const observe = ({ attempts }: Commands): void => {
      submissions++;
      // A batch allocates its slots before its first round, so counting starts once all have run.
      if (submissions === counts.batches + 1) {
        allocated = countAllocation();
        visitsBefore = visits;
      }
      visits += attempts;
    };
    const { seconds, result } = await replay(recording, device, members, { observe });
    const rounds = visits / members;
    const allocatedBytes = (rounds * allocated()) / (visits - visitsBefore);
    const steps = result.work.steps / members;
    return { seconds: seconds / members, steps, rounds, allocatedBytes };
  };
  const [best] = await bestOfTurns([run], budget);
  const profile = await profileOf(run, partOf);
  return { title: problem.title, stepsPerRound, members, ...best, profile };
}

const nanosecondsAStep = ({ seconds, steps }: Spent): string => rounded((1e9 * seconds) / steps);

const COLUMNS: Record<string, (cost: Cost) => string> = {
  Problem: ({ title }) => title,
  "`stepsPerRound`": ({ stepsPerRound }) => String(stepsPerRound),
  Members: ({ members }) => formatCount(members),
  "Steps a member": ({ steps }) => rounded(steps),
  "Rounds a member": ({ rounds }) => rounded(rounds),
  "ns a member-step": nanosecondsAStep,
  "µs a member": ({ seconds }) => rounded(1e6 * seconds),
  "Bytes allocated a member-step": ({ allocatedBytes, steps }) => rounded(allocatedBytes / steps),
};

/** That of the largest problem, at one step a round. */
function leadingCost(costs: readonly Cost[]): Cost {
  return costs[costs.length - STEPS_PER_ROUND.length];
}

function describeCosts(costs: readonly Cost[]): string[] {
  const rows = costs.map((cost) => Object.values(COLUMNS).map((cell) => cell(cost)));
  const { title, profile } = leadingCost(costs);
  return [
    paragraph(`While the GPU computes, the CPU accepts or rejects each member's step and chooses
      the next. The time of this controller caps the throughput of even the fastest GPU. With
      [\`stepsPerRound\`](library.md#several-steps-in-a-round) it has fewer rounds to judge.`),
    table(Object.keys(COLUMNS), rows, 1),
    paragraph(`The time is that of a whole \`solve\`, replayed as in the section above, less that
      of the device's stand-in. It includes checking the inputs, admitting members, packing and
      copying plans, and reading reports. It leaves out the calls to the GPU's driver. Allocation
      is counted from when every batch is running. It can differ severalfold between runs.`),
    `On ${title}, at one step a round, the time divides as follows.`,
    profileTable(profile),
  ];
}

export const controller: Section<{ costs: readonly Cost[] }> = {
  name: "controller",
  title: "The controller",
  seconds: 30,

  async measure(context, budget) {
    const cases = countedProblems(context).flatMap((problem) =>
      STEPS_PER_ROUND.map((stepsPerRound) => ({ problem, stepsPerRound })),
    );
    const costs = [];
    for (const [i, { problem, stepsPerRound }] of cases.entries())
      costs.push(await costOf(context, problem, stepsPerRound, budget.share(cases.length - i)));
    return { costs };
  },

  present({ costs }) {
    const cost = leadingCost(costs);
    return {
      blocks: describeCosts(costs),
      highlights: [
        [`${cost.title} on the GPU, CPU time a member-step`, `${nanosecondsAStep(cost)} ns`],
      ],
    };
  },
};
