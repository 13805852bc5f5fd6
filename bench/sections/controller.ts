import { table } from "../../scripts/paper/section.js";
import type { Budget } from "../../src/bench/budget.js";
import { bestOfTurns } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import type { Context } from "../context.js";
import {
  countedProblems,
  countsOf,
  isRepresentative,
  recordingOf,
  type Counts,
} from "../gpu/counts.js";
import { replay } from "../gpu/replay.js";
import { countAllocation } from "../heap.js";
import type { Problem } from "../problems.js";
import { profileOf, profileTable, type Classifier, type Profile } from "../profile.js";
import { BANDWIDTHS, project, READBACK_SECONDS } from "../projection.js";
import type { Section } from "../section.js";
import { atMost, below } from "../targets.js";

interface Cost {
  readonly counts: Counts;
  readonly members: number;
  /** For one member-step. */
  readonly seconds: number;
  readonly allocatedBytes: number;
  readonly profile: Profile;
}

const MOST_NANOSECONDS = 50;
/** The smallest object takes 12 bytes. What lies far below that is a round's promises, spread over its members. */
const NO_ALLOCATION = 1;
/** Enough that every slot is filled twice, for each batch's setup to weigh little. */
const FILLS = 2;

const PARTS: readonly (readonly [RegExp, string])[] = [
  [/\/bench\//, ""],
  [/\/step-choice\./, "Choosing step and order"],
  [/\/controller\./, "Judging and planning"],
  [/\/track-store\./, "Moving the track between slots"],
  [/\/gpu\/batch\./, "Packing plans and unpacking reports"],
  [/\/(ladder|lockstep|gpu-rung|solver)\./, "The loop, members and pieces"],
];

const partOf: Classifier = ({ url }, caller) =>
  PARTS.find(([file]) => file.test(url.replace(/.*(?=\/(src|bench)\/)/, "")))?.[1] ?? caller;

async function costOf(context: Context, problem: Problem, budget: Budget): Promise<Cost> {
  const [counts, recording, { device }] = [
    await countsOf(context, problem),
    await recordingOf(context, problem),
    await context.gpu(),
  ];
  const members = Math.min(counts.members, FILLS * counts.batches * counts.slots);
  const run = async (): Promise<Pick<Cost, "seconds" | "allocatedBytes">> => {
    let [rounds, steps] = [0, 0];
    let allocated = (): number => NaN;
    const { seconds, result } = await replay(recording, device, members, ({ attempts }) => {
      // Each batch allocates its slots before its first round.
      if (++rounds === counts.batches ** 2) [allocated, steps] = [countAllocation(), 0];
      steps += attempts;
    });
    return { seconds: seconds / result.work.steps, allocatedBytes: allocated() / steps };
  };
  const [best] = await bestOfTurns([run], budget);
  return { counts, members, ...best, profile: await profileOf(run, partOf) };
}

export const controller: Section<{ flagship: string; costs: readonly Cost[] }> = {
  name: "controller",
  title: "The controller, and projections for hardware",
  seconds: 16,

  async measure(context, budget) {
    const costs = [];
    const problems = countedProblems(context);
    for (const [i, problem] of problems.entries())
      costs.push(await costOf(context, problem, budget.share(problems.length - i)));
    return { flagship: context.flagship.title, costs };
  },

  present({ flagship, costs }) {
    const { seconds, allocatedBytes, profile } = costs.find(
      ({ counts }) => counts.title === flagship,
    ) as Cost;
    const measured = costs.map((cost) => [
      cost.counts.title,
      cost.members.toLocaleString("en-US"),
      rounded(1e9 * cost.seconds),
      rounded(cost.allocatedBytes),
    ]);
    const projected = costs
      .filter(({ counts }) => isRepresentative(counts))
      .flatMap((cost) =>
        BANDWIDTHS.map(({ label, bytesPerSecond }, i) => {
          const { deviceAlone, rate, delayedRate, controllerShare } = project(
            cost.counts,
            cost.seconds,
            bytesPerSecond,
          );
          return [
            i === 0 ? cost.counts.title : "",
            label,
            rounded(deviceAlone),
            `${(100 * controllerShare).toFixed(0)}%`,
            rounded(rate),
            rounded(delayedRate),
          ];
        }),
      );
    return {
      blocks: [
        `This is the time of a whole replayed \`solve\`, less that of the device's stand-in, over its member-steps. It includes checking the
inputs, admitting members, packing and copying plans, and reading reports. It leaves out the driver's calls. Allocation is counted
from when every batch is running.`,
        table(
          ["Problem", "Members", "ns a member-step", "Bytes allocated a member-step"],
          measured,
          1,
        ),
        `On ${flagship} that time has no one cause:`,
        profileTable(profile),
        `The next table is a **projection, not a measurement**. It takes the device to be bound by memory, at the whole of its bandwidth, and
the controller to run on one core of this machine. They overlap, so the slower sets the rate; the share is the controller's part of their two
times. The last column also makes each batch wait ${1e3 * READBACK_SECONDS} ms for every readback. Divergence and the audit are left out, so these are upper bounds
for that traffic.`,
        table(
          [
            "Problem",
            "Device",
            "Device alone, members/s",
            "Controller's share",
            "Projected members/s",
            "With slow readbacks",
          ],
          projected,
          2,
        ),
      ],
      targets: [
        atMost(
          `${flagship}, controller's time a member-step`,
          1e9 * seconds,
          MOST_NANOSECONDS,
          " ns",
        ),
        below(
          `${flagship}, controller's allocation a member-step`,
          allocatedBytes,
          NO_ALLOCATION,
          " B",
        ),
      ],
    };
  },
};
