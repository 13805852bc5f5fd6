import { bullets, paragraph, table } from "../../scripts/pages/markdown.js";
import { gpuFootprint } from "../../src/backends/gpu/code/footprint.js";
import { rounded } from "../../src/bench/wording.js";
import { systemOf } from "../../src/model/system/system.js";
import { formatCount } from "../../src/uq/wording.js";
import { countedProblems, countsOf, isRepresentative, type Counts } from "../gpu/counts.js";
import { percent } from "../harness/wording.js";
import { RTOL } from "../harness/problems.js";
import type { Section } from "../harness/section.js";

type Footprint = ReturnType<typeof gpuFootprint>;

interface Data {
  /** From the smallest to the largest. */
  readonly problems: readonly Counts[];
  /** The bytes that one member of the largest needs. */
  readonly footprint?: Footprint;
}

const kilobytes = (bytes: number): string => rounded(bytes / 1e3);

const ROWS: Record<string, (counts: Counts) => string> = {
  "Steps a member": ({ perMember }) => rounded(perMember.steps),
  "Sweeps a step": ({ perMember }) => rounded(perMember.sweeps / perMember.steps),
  "Device memory a resident member, kB": ({ perMember }) => kilobytes(perMember.deviceBytes),
  "Batches × slots": ({ batches, slots }) => `${batches} × ${formatCount(slots)}`,
  "Dispatches a step": ({ perRound }) => rounded(perRound.dispatches),
  "Readbacks a step": ({ perRound }) => rounded(perRound.readbacks),
  "Slots that hold an attempt": ({ filled }) => percent(filled),
  "Attempts that are accepted": ({ accepted }) => percent(accepted),
  "Recorded members that f32 finished": ({ recorded, unfinished }) =>
    `${recorded - unfinished} of ${recorded}`,
};

function describeCounts(problems: readonly Counts[]): string[] {
  const titles = problems.map(({ title }) => title);
  const rows = Object.entries(ROWS).map(([label, cell]) => [label, ...problems.map(cell)]);
  const unrepresentative = problems.filter((one) => !isRepresentative(one));
  return [
    paragraph(`These figures are counts and not times, so they hold on a real GPU too. They are for
      f32, the sparse factorisation and rtol ${RTOL.toExponential()}. Beam, which is dense, is left
      out. [gpu-model.md](gpu-model.md) has the kernels' instructions, traffic and modelled times.`),
    table(["", ...titles], rows, 1),
    ...unrepresentative.map(({ title }) =>
      paragraph(`**${title}'s column is not the cost of solving it**: it counts each member only as
        far as f32 took it.`),
    ),
  ];
}

function describeMethod({ title, recorded, members, filled, accepted }: Counts): string[] {
  return [
    paragraph(`First ${recorded} members run on the device, while the benchmark counts dispatches
      and readbacks, and records the outcome of each attempted step. Then ${formatCount(members)}
      copies of those members go through \`solve\`, with a stand-in for the device that replays the
      recording. Batches have the size that they would on hardware with WebGPU's default limits.`),
    bullets([
      `**A sweep** is one iteration on the implicit equations of a step.`,
      `**A batch** is a group of members that attempt a step together, each in a slot. For ${title},
        ${percent(filled, 1)} of the slots hold an attempt, and ${percent(filled * accepted, 1)}
        hold one that is accepted. An empty slot wastes no GPU thread, since attempts are packed,
        and batches merge as they run out of members. Each batch ends with one more submission and
        readback, for its last results.`,
      `**A member that f32 cannot finish** is counted up to where it stops. Its work in a higher
        precision is left out.`,
    ]),
  ];
}

function describeMemory(counts: Counts, { held, scratch, total }: Footprint): string[] {
  const { title, batches, perMember } = counts;
  const scratchShare = scratch / batches;
  const tenths = (bytes: number): string => (bytes / 1e3).toFixed(1);
  return [
    "### GPU memory for one member",
    paragraph(`A member of ${title} needs ${tenths(total)} kB during its step. That is what
      \`blendode inspect\` prints, as ${(total / 1024).toFixed(1)} KiB. Of it, ${tenths(held)} kB
      stay between steps, and the rest is scratch space.`),
    paragraph(`A large ensemble needs less for each member, because its ${batches} batches take
      turns with one scratch space. The table's ${tenths(perMember.deviceBytes)} kB is the size of
      all buffers, divided by the members on the device at once: the ${tenths(held)} kB that stay,
      ${tenths(scratchShare)} kB as a share of the scratch space, and the rest for commands,
      results and tables. Use this figure to estimate how many members fit.`),
  ];
}

export const counts: Section<Data> = {
  name: "counts",
  title: "What the GPU is asked to do",
  seconds: 45,

  async measure(context) {
    const counted = countedProblems(context);
    const problems = [];
    for (const problem of counted) problems.push(await countsOf(context, problem));
    const { model } = counted[counted.length - 1];
    return { problems, footprint: gpuFootprint(systemOf(model), "f32") };
  },

  present({ problems, footprint }) {
    const largest = problems[problems.length - 1];
    return {
      blocks: [
        ...describeCounts(problems),
        ...describeMethod(largest),
        ...(footprint ? describeMemory(largest, footprint) : []),
      ],
      highlights: [
        [
          `${largest.title} on the GPU, memory a member in a large ensemble`,
          `${kilobytes(largest.perMember.deviceBytes)} kB`,
        ],
      ],
    };
  },
};
