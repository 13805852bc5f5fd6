// The GPU against the CPU on one workload: what `blendode bench` and the repository's benchmark
// both report.
import type { GpuHandle } from "../backends/gpu/runtime/device.js";
import type { Adapter } from "../api/types.js";
import { judgeFor, type Judge } from "./accuracy.js";
import { Budget } from "./budget.js";
import { bySize, byTolerance, gpuWinsFrom, type Point } from "./throughput.js";
import { compile, timed } from "./timing.js";
import { withOptions, type Workload } from "./workload.js";

export interface BackEndFigures {
  readonly compileSeconds: number;
  readonly bySize: readonly Point[];
  readonly byTolerance: readonly Point[];
}

export interface Comparison {
  readonly adapter: Adapter | undefined;
  /** How many members of each run were compared with the reference. */
  readonly judged: number;
  readonly cpu: BackEndFigures;
  readonly gpu: BackEndFigures | undefined;
  readonly gpuWinsFrom: number | undefined;
}

export interface Trial {
  readonly gpu: GpuHandle | undefined;
  /** For the timed runs. The first compiling comes on top. */
  readonly seconds: number;
  /** Tolerances to try besides the workload's own. */
  readonly rtols?: readonly number[];
  readonly onPhase?: (phase: string) => void;
}

const MOST_JUDGED = 16;
/** The share of the time that solving the reference may take. */
const REFERENCE_SHARE = 0.1;
/** A member takes about so many times as long at the reference's tolerance. */
const REFERENCE_SLOWDOWN = 10;
/** Tight tolerances take longer, so their runs are sized for this share of an even split. */
const TOLERANCE_SHARE = 0.4;

export function onGpu(workload: Workload, { device }: GpuHandle): Workload {
  return withOptions(workload, { backend: "gpu", device });
}

/** How many members the reference can have, in a comparison of so many seconds. */
async function referenceSize(onCpu: Workload, seconds: number): Promise<number> {
  const secondsPerMember = REFERENCE_SLOWDOWN * (await timed(onCpu, 1)).seconds;
  const affordable = Math.floor((REFERENCE_SHARE * seconds) / secondsPerMember);
  return Math.max(1, Math.min(MOST_JUDGED, affordable));
}

async function timeBackEnd(
  workload: Workload,
  rtols: readonly number[],
  judge: Judge,
  budget: Budget,
): Promise<Omit<BackEndFigures, "compileSeconds">> {
  const sizes = await bySize(workload, judge, budget.share(rtols.length > 0 ? 2 : 1));
  const fits = ({ seconds }: Point): boolean =>
    seconds * rtols.length <= TOLERANCE_SHARE * budget.left;
  const count = sizes.findLast(fits)?.members ?? 1;
  return { bySize: sizes, byTolerance: await byTolerance(workload, count, rtols, judge, budget) };
}

export async function compareBackEnds(
  workload: Workload,
  { gpu: handle, seconds, rtols = [], onPhase }: Trial,
): Promise<Comparison> {
  const onCpu = withOptions(workload, { backend: "cpu" });
  onPhase?.("compiling");
  const cpuCompileSeconds = await compile(onCpu);
  const gpuCompileSeconds = handle ? await compile(onGpu(workload, handle)) : 0;

  const budget = new Budget(seconds);
  onPhase?.("solving the reference");
  const judged = await referenceSize(onCpu, seconds);
  const judge = await judgeFor(workload, judged, Math.min(workload.options.rtol, ...rtols));

  onPhase?.("timing the CPU");
  // The CPU reaches its full rate on a small ensemble, so the GPU gets twice its time.
  const cpuPoints = await timeBackEnd(onCpu, rtols, judge, budget.share(handle ? 3 : 1));
  const cpu = { compileSeconds: cpuCompileSeconds, ...cpuPoints };
  if (!handle) return { adapter: undefined, judged, cpu, gpu: undefined, gpuWinsFrom: undefined };

  onPhase?.("timing the GPU");
  const gpuPoints = await timeBackEnd(onGpu(workload, handle), rtols, judge, budget);
  const gpu = { compileSeconds: gpuCompileSeconds, ...gpuPoints };
  // A run that was stopped leaves work in the queue.
  await handle.device.queue.onSubmittedWorkDone();
  const { adapter } = handle;
  return { adapter, judged, cpu, gpu, gpuWinsFrom: gpuWinsFrom(gpu.bySize, cpu.bySize) };
}
