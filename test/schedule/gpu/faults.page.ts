import type { ModelSpec, SolveOptions } from "../../../src/index.js";
import { ownDevice, sharedDevice } from "../../support/device.page.js";
import { faultyDevice, overriding, type Fault } from "../../support/faulty-device.js";
import { range } from "../../support/numbers.js";
import { solveSpec } from "../../support/solve.page.js";
import type { Solved } from "../../support/solved.js";

/** What a device was asked to do, and the trouble that it is to cause. */
class Watch {
  readonly live = new Set<GPUBuffer>();
  readonly errors: string[] = [];
  submissions = 0;
  readbacks: number[] = [];
  /** Allocations larger than this fail. */
  mostBytes = Infinity;
  /** Sees the number of each submission, and may drop it by returning false. */
  onSubmit: (submission: number) => boolean | void = () => {};
}

let watch = new Watch();

function watched(device: GPUDevice): GPUDevice {
  device.addEventListener("uncapturederror", (event) =>
    watch.errors.push((event as GPUUncapturedErrorEvent).error.message),
  );
  return overriding(device, {
    queue: overriding(device.queue, {
      submit: (commands) =>
        watch.onSubmit(++watch.submissions) === false ? undefined : device.queue.submit(commands),
    }),
    createBuffer(descriptor) {
      // Past the device's limit, so that it fails as WebGPU's allocations do: with an invalid buffer and a late error.
      const buffer = device.createBuffer(
        descriptor.size > watch.mostBytes
          ? { ...descriptor, size: device.limits.maxBufferSize + 4 }
          : descriptor,
      );
      const [destroy, mapAsync, { live, readbacks }] = [
        buffer.destroy.bind(buffer),
        buffer.mapAsync.bind(buffer),
        watch,
      ];
      live.add(buffer);
      buffer.destroy = () => (live.delete(buffer), destroy());
      buffer.mapAsync = (mode, offset, size) => (
        readbacks.push(size ?? buffer.size),
        mapAsync(mode, offset, size)
      );
      return buffer;
    },
  });
}

let kept: GPUDevice | undefined;

/** A watched device that is past its self-test and has the model's pipelines, with a new watch. */
async function prepared(spec: ModelSpec, options: SolveOptions, fresh = false): Promise<GPUDevice> {
  const device = fresh ? watched(await ownDevice()) : (kept ??= watched(await ownDevice()));
  watch = new Watch();
  await solveSpec(spec, { ...options, device });
  watch = new Watch();
  return device;
}

const account = () => ({
  leaked: watch.live.size,
  errors: watch.errors,
  submissions: watch.submissions,
  readbacks: watch.readbacks,
});

export async function solveWatched(spec: ModelSpec, options: SolveOptions, mostBytes = Infinity) {
  const device = await prepared(spec, options);
  watch.mostBytes = mostBytes;
  return { solved: await solveSpec(spec, { ...options, device }), ...account() };
}

/** Runs as if the browser had no other device to give. */
async function withoutWebGpu<T>(work: () => Promise<T>): Promise<T> {
  Object.defineProperty(navigator, "gpu", { value: undefined, configurable: true });
  return work().finally(() => Reflect.deleteProperty(navigator, "gpu"));
}

export async function solveDisturbed(
  spec: ModelSpec,
  options: SolveOptions,
  fault: "destroy" | "drop",
  atSubmission: number,
  replaceable: boolean,
) {
  const device = await prepared(spec, options, fault === "destroy");
  watch.onSubmit = (submission) =>
    submission !== atSubmission || (fault === "destroy" && device.destroy());
  const solve = () => solveSpec(spec, { ...options, device });
  return { solved: await (replaceable ? solve() : withoutWebGpu(solve)), ...account() };
}

export async function solveOnDestroyed(spec: ModelSpec, options: SolveOptions): Promise<Solved> {
  const device = await ownDevice();
  device.destroy();
  return solveSpec(spec, { ...options, device });
}

export async function solveStopped(spec: ModelSpec, options: SolveOptions, atSubmission: number) {
  const device = await prepared(spec, {});
  const stop = new AbortController();
  watch.onSubmit = (submission) => void (submission === atSubmission && stop.abort("enough"));
  const reason: unknown = await solveSpec(spec, { ...options, device, signal: stop.signal }).catch(
    (thrown) => thrown,
  );
  return { reason, ...account(), next: await solveSpec(spec, { device }) };
}

export const solveTogether = (runs: readonly [ModelSpec, SolveOptions][]): Promise<Solved[]> =>
  Promise.all(runs.map((run) => solveSpec(...run)));

export async function solveRepeatedly(spec: ModelSpec, times: number) {
  const device = await prepared(spec, {});
  let onF32 = 0;
  for (const n of range(times))
    onF32 += (await solveSpec(spec, { device, span: [0, range(1 + n).map(() => 1e-3)] })).precisions
      .f32;
  return { onF32, ...account() };
}

const faulty = new Map<Fault, GPUDevice>();

export async function solveMiscompiled(
  spec: ModelSpec,
  options: SolveOptions,
  fault: Fault,
): Promise<Solved> {
  if (!faulty.has(fault)) faulty.set(fault, faultyDevice(await sharedDevice(), fault));
  return solveSpec(spec, { ...options, device: faulty.get(fault) });
}
