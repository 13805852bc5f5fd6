// Where the time of one run on the GPU goes, and which part of it bounds the run.
import type { Precision } from "../api/types.js";
import type { GpuHandle } from "../backends/gpu/runtime/device.js";
import { onGpu } from "./compare.js";
import { compile, timed } from "./timing.js";
import { traced, type Dispatch, type Interval, type Trace } from "./trace.js";
import type { Workload } from "./workload.js";

export interface Part {
  readonly calls: number;
  readonly seconds: number;
}

export interface KernelTime extends Part {
  readonly name: string;
  /** From 1, in order of first use. Each rung of the ladder may compile the kernel anew. */
  readonly variant: number;
}

export interface Breakdown {
  /** Undefined, as is `timestamps`, if the device has no clock to read. */
  readonly kernels: readonly KernelTime[] | undefined;
  readonly timestamps:
    | {
        readonly tickSeconds: number;
        /** Dispatches whose timestamps were missing or ran backwards. They count as no time. */
        readonly unusable: number;
      }
    | undefined;
  /** It runs while the kernels of other batches do. */
  readonly controller: Part;
  /** Waiting that neither the controller nor a timed kernel hides. */
  readonly readbacks: Part & { readonly bytes: number };
  /** With no batch under way: checks, allocation, the audit, and members that went to the CPU. */
  readonly otherSeconds: number;
  /** The largest part. "device" is kernels and readbacks, where they cannot be told apart. */
  readonly bound: "kernels" | "controller" | "readbacks" | "device" | "other";
}

export interface Profile extends Breakdown {
  readonly members: number;
  readonly seconds: number;
  readonly failed: number;
  readonly precisions: Readonly<Record<Precision, number>>;
}

const NANOSECOND = 1e-9;

export const secondsOf = (parts: readonly Part[]): number =>
  parts.reduce((sum, { seconds }) => sum + seconds, 0);

/** The time that lies in any of the intervals. Batches overlap, so a sum would be too much. */
function covered(...lists: (readonly Interval[])[]): number {
  let total = 0;
  let reached = -Infinity;
  for (const [start, end] of lists.flat().sort(([a], [b]) => a - b)) {
    total += Math.max(0, end - Math.max(start, reached));
    reached = Math.max(reached, end);
  }
  return total;
}

const commonDivisor = (a: bigint, b: bigint): bigint => (b === 0n ? a : commonDivisor(b, a % b));

/**
 * The step of the device's clock, which browsers coarsen to about 0.1 ms; 0 if the clock stood
 * still. A shorter kernel then reads as no time or as one tick, but its sum is right on average.
 */
function tickOf(stamps: readonly bigint[]): number {
  const written = stamps.filter((stamp) => stamp > 0n);
  const distances = written.map((stamp) => stamp - written[0]).filter((distance) => distance > 0n);
  return Number(distances.reduce(commonDivisor, 0n)) * NANOSECOND;
}

/** In seconds. WebGPU lets a device reset its clock, and gives 0 for a stamp that is missing. */
function durationOf(stamps: readonly bigint[], dispatch: number): number | undefined {
  const [begin, end] = stamps.slice(2 * dispatch, 2 * dispatch + 2);
  return begin > 0n && end >= begin ? Number(end - begin) * NANOSECOND : undefined;
}

type TimedDispatch = Dispatch & { readonly seconds: number | undefined };

function byKernel(dispatches: readonly TimedDispatch[]): KernelTime[] {
  const kernels = new Map<Dispatch["pipeline"], KernelTime>();
  for (const { pipeline, seconds = 0 } of dispatches) {
    const kernel = kernels.get(pipeline) ?? newKernel(pipeline.label, [...kernels.values()]);
    kernels.set(pipeline, {
      ...kernel,
      calls: kernel.calls + 1,
      seconds: kernel.seconds + seconds,
    });
  }
  return [...kernels.values()];
}

function newKernel(label: string, earlier: readonly KernelTime[]): KernelTime {
  const name = label.replace(/^blendode /, "");
  const variant = 1 + earlier.filter((kernel) => kernel.name === name).length;
  return { name, variant, calls: 0, seconds: 0 };
}

/**
 * When the kernels ran, by the host's clock. WebGPU does not relate the two clocks, so each kernel
 * is taken to start once it is submitted and the one before has ended.
 */
function placed(dispatches: readonly TimedDispatch[]): Interval[] {
  let end = -Infinity;
  return dispatches.map(({ submitted, seconds = 0 }) => {
    const start = Math.max(submitted, end);
    end = start + seconds;
    return [start, end];
  });
}

/** Shares out a run of so many seconds. */
export function breakDown(trace: Trace, seconds: number): Breakdown {
  const { stamps = [], awaited, held, bytesRead } = trace;
  const tickSeconds = tickOf(stamps);
  const hasClock = tickSeconds > 0;
  const dispatches = hasClock
    ? trace.dispatches.map((dispatch, i) => ({ ...dispatch, seconds: durationOf(stamps, i) }))
    : [];
  const kernels = byKernel(dispatches);
  const unusable = dispatches.filter((dispatch) => dispatch.seconds === undefined).length;

  const running = placed(dispatches);
  const underWay = covered(held, running, awaited);
  const waiting = Math.max(0, underWay - covered(held, running));
  const controller = { calls: held.length, seconds: covered(held) };
  const otherSeconds = Math.max(0, seconds - underWay);
  const parts: [Breakdown["bound"], number][] = [
    ["other", otherSeconds],
    ["kernels", secondsOf(kernels)],
    ["controller", controller.seconds],
    [hasClock ? "readbacks" : "device", waiting],
  ];
  const [bound] = parts.reduce((a, b) => (b[1] > a[1] ? b : a));
  return {
    kernels: hasClock ? kernels : undefined,
    timestamps: hasClock ? { tickSeconds, unusable } : undefined,
    controller,
    readbacks: { calls: awaited.length, seconds: waiting, bytes: bytesRead },
    otherSeconds,
    bound,
  };
}

/** Watching slows a run a little, so this one is apart from those that give the rates. */
export async function profileGpu(base: Workload, gpu: GpuHandle, count: number): Promise<Profile> {
  const workload = onGpu(base, gpu);
  // A device has its self-test once, and that is no part of a run.
  await compile(workload);
  const [run, trace] = await traced(gpu.device, () => timed(workload, count));
  const { members, seconds, result } = run;
  const { failed, precisions } = result;
  return { members, seconds, failed: failed.length, precisions, ...breakDown(trace, seconds) };
}
