import { bullets, paragraph, table } from "../../scripts/pages/markdown.js";
import type { Budget } from "../../src/bench/budget.js";
import { bestOfTurns } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { formatCount } from "../../src/uq/wording.js";
import type { Context } from "../harness/context.js";
import {
  countedProblems,
  countsOf,
  isRepresentative,
  recordingOf,
  type Counts,
} from "../gpu/counts.js";
import { replay } from "../gpu/replay.js";
import { countAllocation } from "../harness/heap.js";
import { percent } from "../harness/wording.js";
import type { Problem } from "../harness/problems.js";
import { profileOf, profileTable, type Profile } from "../harness/profile.js";
import { BANDWIDTHS, project, READBACK_SECONDS } from "../gpu/projection.js";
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

function projectedRows({ counts, seconds }: Cost): string[][] {
  return BANDWIDTHS.map(({ label, bytesPerSecond }, i) => {
    const projection = project(counts, seconds, bytesPerSecond);
    return [
      i === 0 ? counts.title : "",
      label,
      rounded(projection.deviceAlone),
      percent(projection.controllerShare),
      rounded(projection.rate),
      rounded(projection.delayedRate),
    ];
  });
}

function describeProjections(costs: readonly Cost[]): string[] {
  const header = [
    "Problem",
    "Bandwidth",
    "Device alone, members/s",
    "Controller's share",
    "Projected members/s",
    "With slow readbacks",
  ];
  const rows = costs.filter(({ counts }) => isRepresentative(counts)).flatMap(projectedRows);
  return [
    "### Projections",
    paragraph(`This table is a **projection, not a measurement**, of what a real GPU could reach.
      It leaves out divergence and the audit, so its rates are upper bounds for the memory traffic
      that was counted.`),
    table(header, rows, 2),
    bullets([
      `The device is taken to be limited by memory traffic alone, and to reach its full bandwidth.`,
      `The controller runs on one core of this machine, at the same time as the device, so the
        slower of the two sets the rate. Its share is its own time over the sum of both.`,
      `The last column also makes each batch wait ${1e3 * READBACK_SECONDS} ms for every readback.`,
    ]),
  ];
}

export const controller: Section<{ costs: readonly Cost[] }> = {
  name: "controller",
  title: "The controller, and projections for hardware",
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
      blocks: [...describeCosts(costs), ...describeProjections(costs)],
      highlights: [
        [`${counts.title} on the GPU, CPU time a member-step`, `${rounded(1e9 * seconds)} ns`],
      ],
    };
  },
};
