// Runs a large ensemble through `solve` with no kernel running: the device answers each attempt
// with its recorded report. A member's steps do not depend on its neighbours, so the controller
// does just what it would on a GPU of that size.
import { setImmediate } from "node:timers/promises";
import { BufferUsage } from "../../src/backends/gpu/runtime/flags.js";
import { REPORT, WORD } from "../../src/backends/gpu/code/round-format.js";
import { withOverrides } from "../../src/bench/override.js";
import { timed, type Timed } from "../../src/bench/timing.js";
import { Followers, Commands } from "./commands.js";
import { TRACE_WORDS, type Recording } from "./record.js";

export interface Replay extends Timed {
  /** The time outside the stand-in for the device. */
  readonly seconds: number;
  readonly deviceBytes: number;
  readonly batches: number;
}

/** Sees each round's commands, and its reports. Its time counts as the device's. */
export type Observer = (commands: Commands, reports: Uint32Array) => void;

const nothing = (): void => {};
const PASS = {
  setBindGroup: nothing,
  setPipeline: nothing,
  dispatchWorkgroups: nothing,
  end: nothing,
};
const ENCODER = { beginComputePass: () => PASS, copyBufferToBuffer: nothing, finish: nothing };

export async function replay(
  { workload, traces }: Recording,
  device: GPUDevice,
  count: number,
  observe: Observer,
): Promise<Replay> {
  const commands = new Commands();
  const followers = new Followers((member) => traces.get(member));
  const account = { deviceBytes: 0, batches: 0 };
  let deviceTime = 0;

  function answer(reports: Uint32Array, stampAt: number): void {
    const { attempts } = commands;
    commands.readLoads();
    for (let position = 0; position < attempts; position++) {
      const trace = followers.at(commands, position);
      const at = commands.earlierAttempts(position) * TRACE_WORDS;
      if (trace === undefined || trace[at] !== commands.stepSizeBits(position))
        throw new Error("The replay left its recording.");
      for (let word = 0; word < REPORT.end; word++)
        reports[position * REPORT.end + word] = trace[at + 1 + word];
    }
    reports.fill(0, attempts * REPORT.end, stampAt);
    reports[stampAt] = commands.stamp;
    observe(commands, reports);
  }

  function readback(size: number): object {
    const reports = new Uint32Array(size / WORD);
    account.batches++;
    return {
      mapAsync(_mode: number, _offset: number, bytes: number) {
        const start = performance.now();
        answer(reports, bytes / WORD - 1);
        deviceTime += performance.now() - start;
        return setImmediate();
      },
      getMappedRange: () => reports.buffer,
      unmap: nothing,
    };
  }

  const standIn = {
    // Batches are sized as on hardware. A software adapter's are small, for its watchdog.
    adapterInfo: { description: "replay", isFallbackAdapter: false },
    createBuffer({ label, size, usage }: GPUBufferDescriptor) {
      account.deviceBytes += size;
      if (Commands.isBuffer({ label })) commands.allocate(size);
      return {
        label,
        size,
        destroy: nothing,
        ...(usage & BufferUsage.MAP_READ ? readback(size) : {}),
      };
    },
    createBindGroup: nothing,
    createCommandEncoder: () => ENCODER,
    queue: {
      // A real queue makes a copy too, so this one counts as the controller's.
      writeBuffer: (
        buffer: GPUBuffer,
        offset: number,
        data: Uint32Array,
        first: number,
        length: number,
      ) => Commands.isBuffer(buffer) && commands.write(offset, data, first, length),
      submit: nothing,
    },
  };
  const run = await withOverrides(device, standIn, () => timed(workload, count));
  if (run.result.precisions.f32 < count)
    throw new Error(`The replay left its recording. ${run.result.notes.join(" ")}`);
  return { ...run, ...account, seconds: run.seconds - deviceTime / 1000 };
}
