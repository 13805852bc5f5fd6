import { solve, type ModelSpec, type SolveOptions } from "../../src/index.js";
import { WATCHDOG } from "../../src/tuning/gpu.js";
import { sharedDevice } from "../support/device.page.js";
import { overriding, rewritingDevice } from "../support/faulty-device.js";
import { modelOf, plain, type Solved } from "../support/solved.js";

export interface Counted extends Solved {
  readonly readbacks: number;
  /** For each submission of a round: how often it ran the kernel `step`. */
  readonly turns: number[];
}

let readbacks = 0;
let turns: number[] = [];
let counting: GPUDevice | undefined;

function countingEncoder(encoder: GPUCommandEncoder): GPUCommandEncoder {
  const begin = encoder.beginComputePass.bind(encoder);
  encoder.beginComputePass = (descriptor) => {
    const pass = begin(descriptor);
    const setPipeline = pass.setPipeline.bind(pass);
    const at = turns.push(0) - 1;
    pass.setPipeline = (pipeline) => {
      if (pipeline.label === "blendode step") turns[at]++;
      return setPipeline(pipeline);
    };
    return pass;
  };
  return encoder;
}

function countingDevice(real: GPUDevice): GPUDevice {
  return overriding(real, {
    createCommandEncoder: (descriptor) => countingEncoder(real.createCommandEncoder(descriptor)),
    createBuffer(descriptor) {
      const buffer = real.createBuffer(descriptor);
      const mapAsync = buffer.mapAsync.bind(buffer);
      buffer.mapAsync = (...args) => {
        if (descriptor.label === "blendode readback") readbacks++;
        return mapAsync(...args);
      };
      return buffer;
    },
  });
}

/** Solves on the GPU with no audit, and counts what the device is asked to do. */
export async function counted(spec: ModelSpec, options: SolveOptions): Promise<Counted> {
  counting ??= countingDevice(await sharedDevice());
  readbacks = 0;
  turns = [];
  const result = await solve(modelOf(spec), { device: counting, audit: false, ...options });
  return { ...plain(result), readbacks, turns };
}

/** The same, on a device whose watchdog allows a submission only so many operations. */
export async function withWatchdog(spec: ModelSpec, options: SolveOptions, operations: number) {
  const before = { ...WATCHDOG };
  Object.assign(WATCHDOG, { mostOperations: operations, mostOperationsInSoftware: operations });
  try {
    return await counted(spec, options);
  } finally {
    Object.assign(WATCHDOG, before);
  }
}

/** Solves with a compiler that makes `steer` aim at, and accept, errors of many tolerances. */
export async function withLaxDevice(spec: ModelSpec, options: SolveOptions): Promise<Solved> {
  const device = rewritingDevice(await sharedDevice(), (code) =>
    code
      .replace("attemptError() <= 1.0", "attemptError() <= 1e3")
      .replace("log2(STEP_TARGET_ERROR)", "log2(30.0)"),
  );
  return plain(await solve(modelOf(spec), { device, audit: false, ...options }));
}

/** The values that a run leaves on the device. */
export async function kept(spec: ModelSpec, options: SolveOptions): Promise<number[]> {
  const { onDevice } = await solve(modelOf(spec), { backend: "gpu", keep: "gpu", ...options });
  const { device, values } = onDevice!;
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const copy = device.createBuffer({ size: values.size, usage });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(values, 0, copy, 0, values.size);
  device.queue.submit([encoder.finish()]);
  await copy.mapAsync(GPUMapMode.READ);
  const numbers = [...new Float32Array(copy.getMappedRange())];
  copy.destroy();
  onDevice!.destroy();
  return numbers;
}
