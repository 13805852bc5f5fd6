import { table } from "../../scripts/paper/section.js";
import { bestOfTurns, mostMembers, sizeFor, timed } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { withOptions, type Workload } from "../../src/bench/workload.js";
import { RECORD } from "../../src/job/results.js";
import type { Progress } from "../../src/index.js";
import { liveBytes } from "../heap.js";
import { pollution } from "../problems.js";
import type { Section } from "../section.js";
import { atMost } from "../targets.js";

interface Memory {
  /** The solver's copy of the inputs, and the result. */
  readonly results: number;
  readonly working: number;
}

const FACTOR = 10;
const MOST_TIME_FACTOR = 11;
/** Working memory counts as flat when it grows by no more than this percentage of what inputs and results grow by. */
const FLAT = 10;
/** The whole section, in units of the smaller run's time: four turns, and the runs for memory. */
const LAPS = 6 * (FACTOR + 1);
/** Each sample of memory takes a full collection. */
const SAMPLES = 5;
const TIMING_SHARE = 0.7;
/** The smaller run has to outlast the interval between reports of progress, in which memory is sampled. */
const SHORTEST_LAP = 0.15;

async function memoryOf(
  { solve, model, options, members }: Workload,
  count: number,
): Promise<Memory> {
  const columns = members(count);
  const before = liveBytes();
  let [peak, samples] = [before, 0];
  const onProgress = ({ fraction, phase }: Progress): void => {
    if (phase === "solving" && fraction * SAMPLES >= samples)
      [peak, samples] = [Math.max(peak, liveBytes()), Math.floor(fraction * SAMPLES) + 1];
  };
  const result = await solve(model, { ...options, members: columns, onProgress });
  const inputs = Object.values(columns).reduce((sum, column) => sum + column.byteLength, 0);
  const results =
    inputs +
    result.values.byteLength +
    count * (RECORD.end * Uint32Array.BYTES_PER_ELEMENT + Float64Array.BYTES_PER_ELEMENT);
  return { results, working: peak - before - results };
}

export const scaling: Section<{
  title: string;
  runs: readonly (Memory & { members: number; seconds: number })[];
}> = {
  name: "scaling",
  title: "Ten times the members",
  seconds: 14,

  async measure(_, budget) {
    const workload = withOptions(pollution, { backend: "cpu", workers: 1 });
    const small = await sizeFor(
      (count) => timed(workload, count),
      Math.max(SHORTEST_LAP, budget.left / LAPS),
      1,
      mostMembers(workload) / FACTOR,
    );
    const sizes = [small, FACTOR * small];
    const best = await bestOfTurns(
      sizes.map((count) => () => timed(workload, count)),
      budget.share(1 / TIMING_SHARE),
    );
    // Last, because forced collections make the engine discard optimised code.
    const memory: Memory[] = [];
    for (const count of sizes) memory.push(await memoryOf(workload, count));
    return {
      title: pollution.title,
      runs: best.map(({ members, seconds }, i) => ({ members, seconds, ...memory[i] })),
    };
  },

  present({ title, runs }) {
    const [small, large] = runs;
    const rows = runs.map(({ members, seconds, results, working }) => [
      members.toLocaleString("en-US"),
      rounded(seconds),
      rounded(results / 1e6),
      (working / 1e6).toFixed(2),
    ]);
    return {
      blocks: [
        `${title} on one core. Working memory is the most that is live at a few points of a separate run, after garbage collection, less the result
and the solver's copy of the inputs.`,
        table(["Members", "Seconds", "Inputs and results, MB", "Working memory, MB"], rows),
      ],
      targets: [
        atMost(
          "Ten times the members: times as long",
          large.seconds / small.seconds,
          MOST_TIME_FACTOR,
        ),
        atMost(
          "Ten times the members: growth of working memory, beside that of inputs and results",
          (100 * (large.working - small.working)) / (large.results - small.results),
          FLAT,
          "%",
        ),
      ],
    };
  },
};
