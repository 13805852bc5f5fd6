// Runs a large ensemble through `solve` with no kernel running: the device answers each attempt
// with its recorded report. A member's steps do not depend on its neighbours, so the controller
// does just what it would on a GPU of that size.
import { setImmediate } from "node:timers/promises";
import { BufferUsage } from "../../src/backends/gpu/runtime/flags.js";
import { REPORT, STREAK, WORD } from "../../src/backends/gpu/code/round-format.js";
import { withOverrides } from "../../src/bench/override.js";
import { timed, type Timed } from "../../src/bench/timing.js";
import { Followers, Commands } from "./commands.js";
import { ENTRY, type Recording } from "./record.js";

export interface Replay extends Timed {
  /** The time outside the stand-in for the device. */
  readonly seconds: number;
  readonly deviceBytes: number;
  readonly batches: number;
}

/** Sees each round's commands, and its reports. Its time counts as the device's. */
export type Observer = (commands: Commands, reports: Uint32Array) => void;

/** The seconds after its submission at which a round's readback arrives, given the time now. */
export type Delay = (commands: Commands, now: number) => number;

export interface ReplayOptions {
  readonly observe?: Observer;
  /** With none, each readback arrives in the next task. */
  readonly delay?: Delay;
}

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
  { observe = nothing, delay = () => 0 }: ReplayOptions,
): Promise<Replay> {
  const commands = new Commands();
  const followers = new Followers((member) => traces.get(member));
  /** For each slot, where its member has got to in its trace. */
  const entries: number[] = [];
  const account = { deviceBytes: 0, batches: 0 };
  let standInTime = 0;
  /** In seconds. It stands still while the stand-in works. */
  const now = (): number => (performance.now() - standInTime) / 1000;

  async function waitUntil(time: number): Promise<void> {
    do await setImmediate();
    while (now() < time);
  }

  function answer(reports: Uint32Array, length: number): void {
    const { attempts, sealAt } = commands;
    const streakWords = length > sealAt + 1 ? STREAK.end : 0;
    commands.readLoads();
    for (let position = 0; position < attempts; position++) {
      const trace = followers.at(commands, position);
      const slot = commands.slot(position);
      while (entries.length <= slot) entries.push(0);
      const at = commands.earlierAttempts(position) === 0 ? 0 : entries[slot] + ENTRY.end;
      entries[slot] = at;
      if (trace?.[at + ENTRY.stepSizeBits] !== commands.stepSizeBits(position))
        throw new Error("The replay left its recording.");
      for (let word = 0; word < REPORT.end; word++)
        reports[position * REPORT.end + word] = trace[at + ENTRY.report + word];
      for (let word = 0; word < streakWords; word++)
        reports[sealAt + 1 + position * STREAK.end + word] = trace[at + ENTRY.streak + word];
    }
    reports.fill(0, attempts * REPORT.end, sealAt);
    reports[sealAt] = commands.stamp;
    observe(commands, reports);
  }

  function readback(size: number): object {
    const reports = new Uint32Array(size / WORD);
    account.batches++;
    return {
      mapAsync(_mode: number, _offset: number, bytes: number) {
        const start = performance.now();
        answer(reports, bytes / WORD);
        standInTime += performance.now() - start;
        return waitUntil(now() + delay(commands, now()));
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
  if (run.result.precisions.f64 > 0)
    throw new Error(`The replay left its recording. ${run.result.notes.join(" ")}`);
  return { ...run, ...account, seconds: run.seconds - standInTime / 1000 };
}
