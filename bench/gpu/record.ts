// Watches a run on a real device: counts its calls, and keeps every member's reports.
import { BufferUsage } from "../../src/backends/gpu/runtime/flags.js";
import { REPORT } from "../../src/backends/gpu/code/round-format.js";
import { timed } from "../../src/bench/timing.js";
import { cycled, withOptions, type Workload } from "../../src/bench/workload.js";
import { Followers, Commands } from "./commands.js";
import { override, withOverrides } from "./override.js";

/** For each attempt of one member: the bits of its step size, and then its report. */
export const TRACE_WORDS = 1 + REPORT.end;

export interface Recording {
  /** The recorded members over and over, with the options that they ran under. */
  readonly workload: Workload;
  readonly traces: ReadonlyMap<number, Uint32Array>;
  readonly members: number;
  /** Members that f32 on the sparse path did not finish. In an ordinary run they would go on to another rung. */
  readonly unfinished: number;
  /** Submissions with attempts, and their calls. A batch ends with one more, which only fetches results. */
  readonly calls: { rounds: number; dispatches: number; readbacks: number };
}

export async function record(base: Workload, device: GPUDevice, count: number): Promise<Recording> {
  // One rung and no audit, so that the run has one set of buffers and does nothing on the CPU but control it.
  const workload = withOptions(
    { ...base, members: cycled(base.members(count)) },
    { precision: "f32", linearSolver: "sparse", audit: false },
  );
  const calls = { rounds: 0, dispatches: 0, readbacks: 0 };
  const commands = new Commands();
  const traces = new Map<number, number[]>();
  const followers = new Followers(
    (member) => traces.get(member) ?? (traces.set(member, []).get(member) as number[]),
  );

  function watchReadback(buffer: GPUBuffer): void {
    const [mapAsync, getMappedRange] = [
      buffer.mapAsync.bind(buffer),
      buffer.getMappedRange.bind(buffer),
    ];
    let awaited: { trace: number[]; step: number; size: number }[] = [];
    override(buffer, {
      mapAsync(...args: Parameters<GPUBuffer["mapAsync"]>) {
        if (commands.attempts > 0) calls.readbacks++;
        commands.readLoads();
        awaited = Array.from({ length: commands.attempts }, (_, i) => ({
          trace: followers.at(commands, i),
          step: commands.step(i),
          size: commands.size(i),
        }));
        return mapAsync(...args);
      },
      getMappedRange(...args: Parameters<GPUBuffer["getMappedRange"]>) {
        const range = getMappedRange(...args);
        const words = new Uint32Array(range);
        awaited.forEach(({ trace, step, size }, i) =>
          trace.splice(
            step * TRACE_WORDS,
            TRACE_WORDS,
            size,
            ...words.subarray(i * REPORT.end, (i + 1) * REPORT.end),
          ),
        );
        return range;
      },
    });
  }

  function countDispatches(pass: GPUComputePassEncoder): GPUComputePassEncoder {
    const dispatch = pass.dispatchWorkgroups.bind(pass);
    override(pass, {
      dispatchWorkgroups(...args: Parameters<typeof dispatch>) {
        if (commands.attempts > 0) calls.dispatches++;
        dispatch(...args);
      },
    });
    return pass;
  }

  const { queue } = device;
  const [createBuffer, createCommandEncoder] = [
    device.createBuffer.bind(device),
    device.createCommandEncoder.bind(device),
  ];
  const watching = {
    createBuffer(descriptor: GPUBufferDescriptor) {
      const buffer = createBuffer(descriptor);
      if (Commands.isBuffer(descriptor)) commands.allocate(descriptor.size);
      if (descriptor.usage & BufferUsage.MAP_READ) watchReadback(buffer);
      return buffer;
    },
    createCommandEncoder(descriptor?: GPUCommandEncoderDescriptor) {
      const encoder = createCommandEncoder(descriptor);
      const begin = encoder.beginComputePass.bind(encoder);
      override(encoder, {
        beginComputePass: (pass?: GPUComputePassDescriptor) => countDispatches(begin(pass)),
      });
      return encoder;
    },
    queue: {
      writeBuffer(
        buffer: GPUBuffer,
        offset: number,
        data: Uint32Array<ArrayBuffer>,
        first = 0,
        length = data.length - first,
      ) {
        if (Commands.isBuffer(buffer)) commands.write(offset, data, first, length);
        queue.writeBuffer(buffer, offset, data, first, length);
      },
      submit(commands: GPUCommandBuffer[]) {
        if (commands.attempts > 0) calls.rounds++;
        queue.submit(commands);
      },
    },
  };
  const { result } = await withOverrides(device, watching, () => timed(workload, count));
  return {
    workload,
    traces: new Map([...traces].map(([member, trace]) => [member, Uint32Array.from(trace)])),
    members: count,
    unfinished: result.failed.length,
    calls,
  };
}
