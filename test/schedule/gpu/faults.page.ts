import type { ModelSpec, SolveOptions } from "../../../src/index.js";
import { ownDevice, sharedDevice } from "../../support/device.page.js";
import {
  faultyDevice,
  overriding,
  rewritingDevice,
  type Fault,
} from "../../support/faulty-device.js";
import { range } from "../../support/numbers.js";
import { solveSpec } from "../../support/solve.page.js";
import type { Solved } from "../../support/solved.js";

/** What a device was asked to do, and the trouble that it is to cause. */
class Watch {
  readonly live = new Set<GPUBuffer>();
  readonly errors: string[] = [];
  submissions = 0;
  readbacks: number[] = [];
  /** Allocations larger than this find no memory. */
  mostBytes = Infinity;
  /** Sees the number of each submission, and may drop it by returning false. */
  onSubmit: (submission: number) => boolean | void = () => {};
  /** Sees the name of each call that makes something, and may throw. */
  onCall: (method: string) => void = () => {};
  /** Changes what each buffer is made from. */
  onBuffer = (descriptor: GPUBufferDescriptor) => descriptor;
}

let watch = new Watch();

/** Notes a buffer's life and its readbacks. */
function follow(buffer: GPUBuffer): GPUBuffer {
  const { live, readbacks } = watch;
  const destroy = buffer.destroy.bind(buffer);
  const mapAsync = buffer.mapAsync.bind(buffer);
  live.add(buffer);
  buffer.destroy = () => {
    live.delete(buffer);
    return destroy();
  };
  buffer.mapAsync = (mode, offset, size) => {
    readbacks.push(size ?? buffer.size);
    return mapAsync(mode, offset, size);
  };
  return buffer;
}

function watched(device: GPUDevice): GPUDevice {
  device.addEventListener("uncapturederror", ({ error }) => watch.errors.push(error.message));
  const scopes: { filter: GPUErrorFilter; error?: GPUError }[] = [];

  /** As WebGPU runs out of memory: with an invalid buffer, and an error for the nearest scope. */
  function withoutMemory(descriptor: GPUBufferDescriptor): GPUBuffer {
    const scope = scopes.findLast(({ filter }) => filter === "out-of-memory");
    if (scope) scope.error ??= new GPUOutOfMemoryError("no memory is left");
    else watch.errors.push("no memory is left");
    return device.createBuffer({ ...descriptor, size: device.limits.maxBufferSize + 4 });
  }

  return overriding(device, {
    queue: overriding(device.queue, {
      submit: (commands) =>
        watch.onSubmit(++watch.submissions) === false ? undefined : device.queue.submit(commands),
    }),
    pushErrorScope(filter) {
      scopes.push({ filter });
      return device.pushErrorScope(filter);
    },
    async popErrorScope() {
      const scope = scopes.pop();
      return (await device.popErrorScope()) ?? scope?.error ?? null;
    },
    createBuffer(descriptor) {
      watch.onCall("createBuffer");
      if (descriptor.size > watch.mostBytes) return follow(withoutMemory(descriptor));
      return follow(device.createBuffer(watch.onBuffer(descriptor)));
    },
    createBindGroup(descriptor) {
      watch.onCall("createBindGroup");
      return device.createBindGroup(descriptor);
    },
    createCommandEncoder(descriptor) {
      watch.onCall("createCommandEncoder");
      return device.createCommandEncoder(descriptor);
    },
  });
}

let reused: GPUDevice | undefined;

/** A watched device past its self-test and with the model's pipelines, and a new watch. */
async function prepared(spec: ModelSpec, options: SolveOptions, fresh = false): Promise<GPUDevice> {
  reused ??= watched(await ownDevice());
  const device = fresh ? watched(await ownDevice()) : reused;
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

/** Runs with another `navigator.gpu`. */
async function withGpu<T>(gpu: unknown, work: () => Promise<T>): Promise<T> {
  Object.defineProperty(navigator, "gpu", { value: gpu, configurable: true });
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
  return { solved: await (replaceable ? solve() : withGpu(undefined, solve)), ...account() };
}

export async function solveOnDestroyed(spec: ModelSpec, options: SolveOptions): Promise<Solved> {
  const device = await ownDevice();
  device.destroy();
  return solveSpec(spec, { ...options, device });
}

export async function solveStopped(spec: ModelSpec, options: SolveOptions, atSubmission: number) {
  const device = await prepared(spec, {});
  const stop = new AbortController();
  watch.onSubmit = (submission) => {
    if (submission === atSubmission) stop.abort("enough");
  };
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

/** Has the third call of a method throw, as a mistake in the code around it would. */
export async function solveWithException(spec: ModelSpec, options: SolveOptions, method: string) {
  const device = await prepared(spec, options);
  const mistake = new TypeError("x is not a function");
  let calls = 0;
  watch.onCall = (called) => {
    if (called === method && ++calls === 3) throw mistake;
  };
  const outcome = await solveSpec(spec, { ...options, device }).then(
    ({ notes }) => ({ notes }),
    ({ message, cause }: Error) => ({ message, hasCause: cause === mistake }),
  );
  return { ...outcome, ...account() };
}

/** Solves on a given device, and counts the requests for another. */
async function solveCountingRequests(spec: ModelSpec, options: SolveOptions) {
  let requests = 0;
  const gpu = {
    async requestAdapter() {
      requests++;
      return null;
    },
  };
  const solved = await withGpu(gpu, () => solveSpec(spec, options));
  return { solved, requests };
}

export async function solveWithInvalidBuffers(spec: ModelSpec, options: SolveOptions) {
  const device = await prepared(spec, options);
  watch.onBuffer = (descriptor) => ({ ...descriptor, usage: 0 });
  return { ...(await solveCountingRequests(spec, { ...options, device })), ...account() };
}

/** Puts a name that nothing declares in place of some text of the shaders. */
export async function solveWithBadShader(spec: ModelSpec, options: SolveOptions, text: string) {
  watch = new Watch();
  const spoil = (code: string) => code.replace(text, "undeclaredName");
  const device = rewritingDevice(watched(await ownDevice()), spoil);
  return { ...(await solveCountingRequests(spec, { ...options, device })), ...account() };
}

/** The driver's own compiler rejects the pipelines with this in their label. */
export async function solveWithBadPipeline(
  spec: ModelSpec,
  options: SolveOptions,
  label: string,
  losesDevice = false,
) {
  const real = await ownDevice();
  const device = overriding(real, {
    async createComputePipelineAsync(descriptor) {
      if (!descriptor.label?.includes(label)) return real.createComputePipelineAsync(descriptor);
      if (losesDevice) real.destroy();
      throw new GPUPipelineError("too many registers", { reason: "internal" });
    },
  });
  return solveCountingRequests(spec, { ...options, device });
}

/** The notes of a solve, or its error, in a browser whose adapter gives no device. */
export function solveWithoutDevice(spec: ModelSpec, options: SolveOptions): Promise<string> {
  const adapter = {
    features: new Set(),
    limits: {},
    requestDevice: () => Promise.reject(new Error("the driver is too old")),
  };
  return withGpu({ requestAdapter: async () => adapter }, () => solveSpec(spec, options)).then(
    ({ notes }) => notes.join(),
    ({ message }: Error) => message,
  );
}
