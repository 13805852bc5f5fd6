import { paragraph, table } from "../../scripts/pages/markdown.js";
import type { Budget } from "../../src/bench/budget.js";
import { bestOfTurns } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { formatCount } from "../../src/uq/wording.js";
import type { Context } from "../harness/context.js";
import { countedProblems, countsOf, recordingOf, type Counts } from "../gpu/counts.js";
import { replay } from "../gpu/replay.js";
import { countAllocation } from "../harness/heap.js";
import type { Problem } from "../harness/problems.js";
import { profileOf, profileTable, type Profile } from "../harness/profile.js";
import type { Section } from "../harness/section.js";
import { partOf } from "./controller-parts.js";

interface Cost {
  readonly counts: Counts;
  readonly members: number;
  /** For one member-step. */
  readonly seconds: number;
  readonly allocatedBytes: number;
  readonly profile: Profile;
}

/** Enough that every slot is filled twice, for each batch's setup to weigh little. */
const FILLS = 2;

async function costOf(context: Context, problem: Problem, budget: Budget): Promise<Cost> {
  const counts = await countsOf(context, problem);
  const recording = await recordingOf(context, problem);
  const { device } = await context.gpu();
  const members = Math.min(counts.members, FILLS * counts.batches * counts.slots);
  const run = async (): Promise<Pick<Cost, "seconds" | "allocatedBytes">> => {
    let rounds = 0;
    let steps = 0;
    let allocated = (): number => NaN;
    const { seconds, result } = await replay(recording, device, members, ({ attempts }) => {
      rounds++;
      // A batch allocates its slots before its first round, so counting starts once all have run.
      if (rounds === counts.batches ** 2) {
        allocated = countAllocation();
        steps = 0;
      }
      steps += attempts;
    });
    return { seconds: seconds / result.work.steps, allocatedBytes: allocated() / steps };
  };
  const [best] = await bestOfTurns([run], budget);
  return { counts, members, ...best, profile: await profileOf(run, partOf) };
}

function describeCosts(costs: readonly Cost[]): string[] {
  const rows = costs.map(({ counts, members, seconds, allocatedBytes }) => [
    counts.title,
    formatCount(members),
    rounded(1e9 * seconds),
    rounded(allocatedBytes),
  ]);
  const largest = costs[costs.length - 1];
  return [
    paragraph(`While the GPU computes, the CPU accepts or rejects each member's step and chooses
      the next. The time of this controller caps the throughput of even the fastest GPU.`),
    table(["Problem", "Members", "ns a member-step", "Bytes allocated a member-step"], rows, 1),
    paragraph(`The time is that of a whole \`solve\`, replayed as in the section above, less that
      of the device's stand-in, and divided by the steps of all members. It includes checking the
      inputs, admitting members, packing and copying plans, and reading reports. It leaves out the
      calls to the GPU's driver. Allocation is counted from when every batch is running.`),
    `On ${largest.counts.title} the time divides as follows.`,
    profileTable(largest.profile),
  ];
}

export const controller: Section<{ costs: readonly Cost[] }> = {
  name: "controller",
  title: "The controller",
  seconds: 16,

  async measure(context, budget) {
    const costs = [];
    const problems = countedProblems(context);
    for (const [i, problem] of problems.entries())
      costs.push(await costOf(context, problem, budget.share(problems.length - i)));
    return { costs };
  },

  present({ costs }) {
    const { counts, seconds } = costs[costs.length - 1];
    return {
      blocks: describeCosts(costs),
      highlights: [
        [`${counts.title} on the GPU, CPU time a member-step`, `${rounded(1e9 * seconds)} ns`],
      ],
    };
  },
};
