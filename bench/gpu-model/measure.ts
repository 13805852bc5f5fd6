// Emulates the sampled dispatches of a kernel, counts what they do, and models their time.
import { tally, type Agreement } from "./agreement.js";
import { bindingsOf } from "./bindings.js";
import { LANES, LINE_BYTES, residentWorkgroups } from "./card.js";
import type { Compiled } from "./compile/compile.js";
import { Program, type Run } from "./emulate/program.js";
import type { RecordedKernel } from "./record.js";
import { rankOf } from "./spread.js";
import { dispatchTime, meanOf, type DispatchTime, type Sampled } from "./time/dispatch.js";
import { cyclesOf, type Cycles } from "./time/workgroup.js";

/** For each kernel, about. Every sample gets at least one workgroup. */
const MOST_INSTRUCTIONS = 6e7;

interface Counts {
  instructions: number;
  vectorInstructions: number;
  busyLanes: number;
  bufferBytes: number;
  scratchBytes: number;
}

export interface Measured {
  /** Means for a workgroup. */
  readonly instructions: number;
  readonly bufferBytes: number;
  readonly scratchBytes: number;
  /** The share of lanes that are active in vector instructions. */
  readonly busy: number;
  /** The share of changed words that agree with the software adapter's. */
  readonly agreement: number;
  /** The kernel's mean dispatch, at each widening. */
  readonly times: readonly DispatchTime[];
}

function countsOf({ trace, busyLanes }: Run): Counts {
  const counts = {
    instructions: 0,
    vectorInstructions: 0,
    busyLanes,
    bufferBytes: 0,
    scratchBytes: 0,
  };
  for (const events of trace.flat()) {
    counts.instructions += events.length;
    for (const event of events) {
      if (event.kind === "vector") counts.vectorInstructions++;
      if (event.kind !== "load" && event.kind !== "store") continue;
      counts[event.space === "scratch" ? "scratchBytes" : "bufferBytes"] +=
        event.lines.length * LINE_BYTES;
    }
  }
  return counts;
}

function inOrderOfRank(count: number): number[] {
  return [...Array(count).keys()].sort((a, b) => rankOf(a) - rankOf(b));
}

/** Each widening is how many times as many members a dispatch has on the card as were recorded. */
export function measure(
  kernel: RecordedKernel,
  compiled: Compiled,
  widenings: readonly number[],
): Measured {
  const program = new Program(compiled);
  const access = bindingsOf(kernel.wgsl);
  const widths = widenings.map((widening) => (widening * kernel.workgroups) / kernel.dispatches);
  const resident = widths.map((width) =>
    Math.max(1, Math.min(width, residentWorkgroups(compiled))),
  );
  const agreement: Agreement = { compared: 0, agreeing: 0 };

  const samples = kernel.samples.map(({ workgroups, before, after }) => {
    const buffers = before.map((words, binding) => ({
      words: words.slice(),
      readOnly: access[binding] !== "storage",
    }));
    const emulated: (Counts & { cycles: Cycles[] })[] = [];
    let allowance = MOST_INSTRUCTIONS / kernel.samples.length;
    for (const workgroup of inOrderOfRank(workgroups)) {
      const run = program.run(workgroup, buffers);
      const counts = countsOf(run);
      emulated.push({ ...counts, cycles: resident.map((count) => cyclesOf(run.trace, count)) });
      allowance -= counts.instructions;
      if (allowance <= 0) break;
    }
    for (const [i, { words }] of buffers.entries())
      tally(
        agreement,
        { before: before[i], after: after[i], emulated: words },
        emulated.length === workgroups,
      );
    return { workgroups, emulated };
  });

  const mean = (name: keyof Counts): number => meanOf(samples, (counts) => counts[name]);
  const cyclesAt = (i: number): Sampled<Cycles>[] =>
    samples.map(({ workgroups, emulated }) => ({
      workgroups,
      emulated: emulated.map(({ cycles }) => cycles[i]),
    }));
  return {
    instructions: mean("instructions"),
    bufferBytes: mean("bufferBytes"),
    scratchBytes: mean("scratchBytes"),
    busy: mean("busyLanes") / (LANES * mean("vectorInstructions")),
    agreement: agreement.compared === 0 ? 1 : agreement.agreeing / agreement.compared,
    times: widenings.map((widening, i) => dispatchTime(compiled, cyclesAt(i), widths[i], widening)),
  };
}
