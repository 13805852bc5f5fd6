import { paragraph, table } from "../../scripts/pages/markdown.js";
import { bestOfTurns, mostMembers, sizeFor, timed } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { withOptions, type Workload } from "../../src/bench/workload.js";
import { RECORD } from "../../src/job/results.js";
import type { Progress } from "../../src/index.js";
import { formatCount } from "../../src/uq/wording.js";
import { liveBytes } from "../harness/heap.js";
import { percent } from "../harness/wording.js";
import { pollution } from "../harness/problems.js";
import type { Section } from "../harness/section.js";

/** In bytes. */
interface Memory {
  /** The solver's copy of the inputs, and the result. */
  readonly results: number;
  readonly working: number;
}

interface Run extends Memory {
  readonly members: number;
  readonly seconds: number;
}

const FACTOR = 10;
/** The section's length, in units of the smaller run: four turns, and the runs for memory. */
const RUNS = 6 * (FACTOR + 1);
/** Each sample of memory takes a full collection. */
const SAMPLES = 5;
/** The share of the budget that goes to the timed turns. */
const TIMING_SHARE = 0.7;
/** Memory is sampled when progress is reported, so a run must outlast the time between reports. */
const LEAST_SECONDS = 0.15;

async function memoryOf(
  { solve, model, options, members }: Workload,
  count: number,
): Promise<Memory> {
  const columns = members(count);
  const before = liveBytes();
  let peak = before;
  let nextSample = 0;
  const onProgress = ({ fraction, phase }: Progress): void => {
    if (phase !== "solving" || fraction * SAMPLES < nextSample) return;
    peak = Math.max(peak, liveBytes());
    nextSample = Math.floor(fraction * SAMPLES) + 1;
  };
  const result = await solve(model, { ...options, members: columns, onProgress });
  const inputs = Object.values(columns).reduce((sum, column) => sum + column.byteLength, 0);
  // Beside its values, each member has a record of its outcome, and the time that it reached.
  const outcome = RECORD.end * Uint32Array.BYTES_PER_ELEMENT + Float64Array.BYTES_PER_ELEMENT;
  const results = inputs + result.values.byteLength + count * outcome;
  return { results, working: peak - before - results };
}

export const scaling: Section<{ title: string; runs: readonly Run[] }> = {
  name: "scaling",
  title: "Ten times the members",
  seconds: 14,

  async measure(_, budget) {
    const workload = withOptions(pollution, { backend: "cpu", workers: 1, audit: false });
    const small = await sizeFor(
      (count) => timed(workload, count),
      Math.max(LEAST_SECONDS, budget.left / RUNS),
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
      formatCount(members),
      rounded(seconds),
      rounded(results / 1e6),
      (working / 1e6).toFixed(2),
    ]);
    const slowdown = rounded(large.seconds / small.seconds);
    const growth = (large.working - small.working) / (large.results - small.results);
    return {
      blocks: [
        paragraph(`For ${title} on one core, ten times the members take ${slowdown} times as long.
          Working memory grows by ${percent(growth, 2)} of what the inputs and results grow by.`),
        table(["Members", "Seconds", "Inputs and results, MB", "Working memory, MB"], rows),
        paragraph(`Working memory is measured in a separate run. It is the most that is live after
          garbage collection, at a few points of that run, less the result and the solver's copy of
          the inputs.`),
      ],
    };
  },
};
