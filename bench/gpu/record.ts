// Watches a run on a real device: counts its calls, and keeps every member's reports.
import { BufferUsage } from "../../src/backends/gpu/runtime/flags.js";
import type { GpuPrecision } from "../../src/backends/gpu/code/prelude.js";
import { REPORT, STREAK } from "../../src/backends/gpu/code/round-format.js";
import { offsets } from "../../src/backends/offsets.js";
import { override, withOverrides } from "../../src/bench/override.js";
import { timed } from "../../src/bench/timing.js";
import { cycled, withOptions, type Workload } from "../../src/bench/workload.js";
import { Followers, Commands } from "./commands.js";

/**
 * A member's trace has one of these for each of its rounds: the bits of the step size that was
 * planned, the last attempt's report, and the streak before that.
 */
export const ENTRY = offsets({ stepSizeBits: 1, report: REPORT.end, streak: STREAK.end });

export interface Recording {
  /** The recorded members over and over, with the options that they ran under. */
  readonly workload: Workload;
  readonly traces: ReadonlyMap<number, Uint32Array>;
  readonly members: number;
  /** Members that the sparse path did not finish in that precision. */
  readonly unfinished: number;
  /** Submissions with attempts, and their calls. A batch's last one only fetches results. */
  readonly calls: { rounds: number; dispatches: number; readbacks: number };
}

/** Gathers a recording from the calls that a device gets. */
class Recorder {
  readonly calls = { rounds: 0, dispatches: 0, readbacks: 0 };
  readonly traces = new Map<number, number[]>();
  private readonly commands = new Commands();
  private readonly followers = new Followers((member) => this.traceOf(member));

  /** The properties that make a device report to this. */
  overridesFor(device: GPUDevice): Record<string, unknown> {
    const createBuffer = device.createBuffer.bind(device);
    const createCommandEncoder = device.createCommandEncoder.bind(device);
    return {
      createBuffer: (descriptor: GPUBufferDescriptor) => {
        const buffer = createBuffer(descriptor);
        if (Commands.isBuffer(descriptor)) this.commands.allocate(descriptor.size);
        if (descriptor.usage & BufferUsage.MAP_READ) this.watchReadback(buffer);
        return buffer;
      },
      createCommandEncoder: (descriptor?: GPUCommandEncoderDescriptor) => {
        const encoder = createCommandEncoder(descriptor);
        const begin = encoder.beginComputePass.bind(encoder);
        override(encoder, {
          beginComputePass: (pass?: GPUComputePassDescriptor) => this.watchPass(begin(pass)),
        });
        return encoder;
      },
      queue: this.watchedQueue(device.queue),
    };
  }

  private traceOf(member: number): number[] {
    const trace = this.traces.get(member) ?? [];
    this.traces.set(member, trace);
    return trace;
  }

  private count(call: keyof Recording["calls"]): void {
    if (this.commands.attempts > 0) this.calls[call]++;
  }

  private watchedQueue(queue: GPUQueue): object {
    return {
      writeBuffer: (
        buffer: GPUBuffer,
        offset: number,
        data: Uint32Array<ArrayBuffer>,
        first = 0,
        length?: number,
      ) => {
        if (Commands.isBuffer(buffer))
          this.commands.write(offset, data, first, length ?? data.length - first);
        if (length === undefined) queue.writeBuffer(buffer, offset, data, first);
        else queue.writeBuffer(buffer, offset, data, first, length);
      },
      submit: (encoded: GPUCommandBuffer[]) => {
        this.count("rounds");
        queue.submit(encoded);
      },
    };
  }

  private watchPass(pass: GPUComputePassEncoder): GPUComputePassEncoder {
    const dispatch = pass.dispatchWorkgroups.bind(pass);
    override(pass, {
      dispatchWorkgroups: (...args: Parameters<typeof dispatch>) => {
        this.count("dispatches");
        dispatch(...args);
      },
    });
    return pass;
  }

  /** The attempts are noted at the request, as other batches then overwrite the commands. */
  private watchReadback(buffer: GPUBuffer): void {
    const { commands, followers } = this;
    const mapAsync = buffer.mapAsync.bind(buffer);
    const getMappedRange = buffer.getMappedRange.bind(buffer);
    let awaited: { trace: number[]; stepSizeBits: number }[] = [];
    let streaksAt = 0;
    override(buffer, {
      mapAsync: (...args: Parameters<GPUBuffer["mapAsync"]>) => {
        this.count("readbacks");
        commands.readLoads();
        streaksAt = commands.sealAt + 1;
        awaited = Array.from({ length: commands.attempts }, (_, position) => ({
          trace: followers.at(commands, position),
          stepSizeBits: commands.stepSizeBits(position),
        }));
        return mapAsync(...args);
      },
      getMappedRange: (...args: Parameters<GPUBuffer["getMappedRange"]>) => {
        const range = getMappedRange(...args);
        const words = new Uint32Array(range);
        for (const [position, { trace, stepSizeBits }] of awaited.entries()) {
          const entry = new Uint32Array(ENTRY.end);
          const report = position * REPORT.end;
          const streak = streaksAt + position * STREAK.end;
          entry[ENTRY.stepSizeBits] = stepSizeBits;
          entry.set(words.subarray(report, report + REPORT.end), ENTRY.report);
          entry.set(words.subarray(streak, streak + STREAK.end), ENTRY.streak);
          trace.push(...entry);
        }
        return range;
      },
    });
  }
}

export async function record(
  base: Workload,
  device: GPUDevice,
  count: number,
  precision: GpuPrecision = "f32",
): Promise<Recording> {
  // One rung and no audit, so that the run has one set of buffers, and the CPU only controls it.
  const workload = withOptions(
    { ...base, members: cycled(base.members(count)) },
    { precision, linearSolver: "sparse", audit: false },
  );
  const recorder = new Recorder();
  const overrides = recorder.overridesFor(device);
  const { result } = await withOverrides(device, overrides, () => timed(workload, count));
  const traces = new Map<number, Uint32Array>();
  for (const [member, trace] of recorder.traces) traces.set(member, Uint32Array.from(trace));
  const unfinished = result.failed.length;
  return { workload, traces, members: count, unfinished, calls: recorder.calls };
}
