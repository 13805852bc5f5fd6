import { table } from "../../scripts/paper/section.js";
import { rounded } from "../../src/bench/wording.js";
import {
  countedProblems,
  countsOf,
  isRepresentative,
  SUBGROUP,
  type Counts,
} from "../gpu/counts.js";
import { RTOL } from "../problems.js";
import type { Section } from "../section.js";
import { atLeast, atMost } from "../targets.js";

const LIMITS = { usefulPercent: 85, megabytesMoved: 30, kilobytesHeld: 16, readbacks: 1 };

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;

const ROWS: Record<string, (counts: Counts) => string> = {
  "Steps a member": ({ perMember }) => rounded(perMember.steps),
  "Sweeps a step": ({ perMember }) => rounded(perMember.sweeps / perMember.steps),
  "Bytes moved a member, MB": ({ perMember }) => rounded(perMember.bytes / 1e6),
  "Operations a member, millions": ({ perMember }) => rounded(perMember.operations / 1e6),
  "Device memory a resident member, kB": ({ perMember }) => rounded(perMember.deviceBytes / 1e3),
  "Batches × slots": ({ batches, slots }) => `${batches} × ${slots.toLocaleString("en-US")}`,
  "Dispatches a step": ({ perRound }) => rounded(perRound.dispatches),
  "Readbacks a step": ({ perRound }) => rounded(perRound.readbacks),
  "Slots that hold an attempt": ({ filled }) => percent(filled),
  "Attempts that are accepted": ({ accepted }) => percent(accepted),
  "Lane time not lost to divergence": ({ converged }) => percent(converged),
  "Lanes doing useful work (the last two together)": ({ accepted, converged }) =>
    percent(accepted * converged),
  "Recorded members that f32 finished": ({ recorded, unfinished }) =>
    `${recorded - unfinished} of ${recorded}`,
};

export const counts: Section<{ flagship: string; problems: readonly Counts[] }> = {
  name: "counts",
  title: "What the GPU is asked to do",
  seconds: 45,

  async measure(context) {
    const problems = [];
    for (const problem of countedProblems(context)) problems.push(await countsOf(context, problem));
    return { flagship: context.flagship.title, problems };
  },

  present({ flagship, problems }) {
    const judged = problems.find((one) => one.title === flagship) as Counts;
    const { title, perMember, perRound, filled, accepted, members, recorded } = judged;
    const partial = problems.filter((one) => !isRepresentative(one));
    return {
      blocks: [
        `These are counts, so they hold on hardware too: f32, the sparse path, rtol ${RTOL.toExponential()}. ${recorded} members run on the real device, which is
wrapped to count dispatches and readbacks and to record each attempt's report. ${members.toLocaleString("en-US")} copies of them then go through \`solve\`,
with batches sized as on hardware with default limits, and a stand-in for the device that answers from the recording. Beam, the dense case, is left out.`,
        table(
          ["", ...problems.map((one) => one.title)],
          Object.entries(ROWS).map(([label, cell]) => [label, ...problems.map(cell)]),
          1,
        ),
        ...partial.map(
          (one) =>
            `**${one.title}'s column is not the cost of solving it**: it counts each member only as far as f32 took it. It gets no projection.`,
        ),
        `Bytes and operations are each attempt's sweeps times the costs in \`src/backends/gpu/code/footprint.ts\`. They count every load and store
of a member's own data in storage buffers, with no credit for caches. They leave out shared tables, and private arrays, which
a GPU may spill to memory. Device memory is all buffers over the members resident at once. An empty slot costs no lanes,
since attempts are packed, and batches merge as they run out of members. Divergence is estimated for subgroups of ${SUBGROUP}, in which each sweep costs every lane what it costs the dearest.
A member that f32 does not finish counts up to there, and not on the next rung. A batch ends with one more submission and readback, for its last results.`,
      ],
      targets: [
        atLeast(
          `${title}, step slots that hold an attempt`,
          100 * filled,
          LIMITS.usefulPercent,
          "%",
        ),
        atLeast(
          `${title}, step slots that hold an attempt which is accepted`,
          100 * filled * accepted,
          LIMITS.usefulPercent,
          "%",
        ),
        atMost(
          `${title}, device traffic a member`,
          perMember.bytes / 1e6,
          LIMITS.megabytesMoved,
          " MB",
        ),
        atMost(
          `${title}, device memory a member`,
          perMember.deviceBytes / 1e3,
          LIMITS.kilobytesHeld,
          " kB",
        ),
        atMost(`${title}, readbacks a step`, perRound.readbacks, LIMITS.readbacks),
      ].map((target) => (isRepresentative(judged) ? target : { ...target, met: undefined })),
    };
  },
};
