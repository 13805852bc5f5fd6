// The GPU against the CPU on one workload: what `blendode bench` and the repository's benchmark both report.
import type { GpuHandle } from "../backends/gpu/runtime/device.js";
import type { Adapter } from "../api/types.js";
import { judgeFor } from "./accuracy.js";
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
/** The reference takes about this share of the time, if a member at its tolerance takes so many times as long as at the workload's. */
const [REFERENCE_SHARE, REFERENCE_SLOWDOWN] = [0.1, 10];
/** Tight tolerances take longer, so the runs against tolerance are sized for this share of an even split. */
const TOLERANCE_SHARE = 0.4;

export function onGpu(workload: Workload, { device }: GpuHandle): Workload {
  return withOptions(workload, { backend: "gpu", device });
}

export async function compareBackEnds(
  workload: Workload,
  { gpu, seconds, rtols = [], onPhase }: Trial,
): Promise<Comparison> {
  const onCpu = withOptions(workload, { backend: "cpu" });
  const sides = gpu ? [onCpu, onGpu(workload, gpu)] : [onCpu];
  onPhase?.("compiling");
  const compiled: number[] = [];
  for (const side of sides) compiled.push(await compile(side));

  const budget = new Budget(seconds);
  onPhase?.("solving the reference");
  const affordable =
    (REFERENCE_SHARE * seconds) / (REFERENCE_SLOWDOWN * (await timed(onCpu, 1)).seconds);
  const judged = Math.max(1, Math.min(MOST_JUDGED, Math.floor(affordable)));
  const judge = await judgeFor(workload, judged, Math.min(workload.options.rtol, ...rtols));

  const figures: BackEndFigures[] = [];
  for (const [i, side] of sides.entries()) {
    onPhase?.(`timing the ${side === onCpu ? "CPU" : "GPU"}`);
    // The CPU reaches its full rate on a small ensemble, so the GPU gets twice its time.
    const own = budget.share(side === onCpu && gpu ? 3 : 1);
    const sizes = await bySize(side, judge, own.share(rtols.length > 0 ? 2 : 1));
    const count =
      sizes.findLast((point) => point.seconds * rtols.length <= TOLERANCE_SHARE * own.left)
        ?.members ?? 1;
    figures.push({
      compileSeconds: compiled[i],
      bySize: sizes,
      byTolerance: await byTolerance(side, count, rtols, judge, own),
    });
  }
  // A run that was stopped leaves work in the queue.
  await gpu?.device.queue.onSubmittedWorkDone();
  return {
    adapter: gpu?.adapter,
    judged,
    cpu: figures[0],
    gpu: figures.at(1),
    gpuWinsFrom: gpu && gpuWinsFrom(figures[1].bySize, figures[0].bySize),
  };
}
