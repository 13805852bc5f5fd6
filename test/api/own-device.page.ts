import {
  createSolver,
  solve,
  type ModelSpec,
  type Result,
  type SolveOptions,
} from "../../src/index.js";
import { ownDevice, sharedDevice } from "../support/device.page.js";
import { decay } from "../support/models.js";
import { modelOf, plain, type Solved } from "../support/solved.js";
import { underWay } from "../support/scenarios.js";
import { watch, type Account } from "../support/watched-device.js";

const model = modelOf(decay);
/** One app's device for all tests, so that its kernels are compiled once. */
const app = ownDevice().then(watch);

export interface Use {
  readonly account: Account;
  readonly precisions: Result["precisions"];
}

/**
 * The account of each run of one solver, and last of its disposal. A run that cancels has a long
 * one to cancel.
 */
export async function use(
  defaults: SolveOptions,
  ...each: SolveOptions[]
): Promise<{ runs: Use[]; after: Account }> {
  const { device, account, reset } = await app;
  const solver = createSolver(model, { ...defaults, device });
  const runs: Use[] = [];
  for (const options of each) {
    reset();
    if (options.cancelPrevious) await underWay(solver, { keep: options.keep });
    const { precisions, onDevice } = await solver.solve(options);
    onDevice?.destroy();
    runs.push({ account: structuredClone(account), precisions });
  }
  solver.dispose();
  return { runs, after: account };
}

export async function disposeDuringRun(
  options: SolveOptions,
): Promise<{ during: number; after: Account }> {
  const { device, account } = await app;
  const solver = createSolver(model, { device });
  const { ended } = await underWay(solver, options);
  const during = account.bytes;
  solver.dispose();
  await ended;
  return { during, after: account };
}

/** Copies a buffer as an app's shader sees it, bound as storage. */
async function throughShader(device: GPUDevice, source: GPUBuffer): Promise<ArrayBuffer> {
  const code = `@group(0) @binding(0) var<storage> a: array<u32>; @group(0) @binding(1) var<storage, read_write> b: array<u32>;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) { b[id.x] = a[id.x]; }`;
  const pipeline = device.createComputePipeline({
    layout: "auto",
    compute: { module: device.createShaderModule({ code }) },
  });
  const [copy, readback] = [
    GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC,
    GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
  ].map((usage) => device.createBuffer({ size: source.size, usage }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(
    0,
    device.createBindGroup({
      layout: pipeline.getBindGroupLayout(0),
      entries: [source, copy].map((buffer, binding) => ({ binding, resource: { buffer } })),
    }),
  );
  pass.dispatchWorkgroups(source.size / 4);
  pass.end();
  encoder.copyBufferToBuffer(copy, 0, readback, 0, source.size);
  device.queue.submit([encoder.finish()]);
  await readback.mapAsync(GPUMapMode.READ);
  return readback.getMappedRange().slice(0);
}

export interface Kept {
  readonly result: Solved;
  readonly values: Float32Array;
  readonly statuses: Uint32Array;
}

async function read(result: Result): Promise<Kept> {
  if (!result.onDevice) throw new Error("Nothing stayed on the device.");
  const { device, values, statuses, destroy } = result.onDevice;
  const kept = {
    result: plain({ ...result, onDevice: undefined }),
    values: new Float32Array(await throughShader(device, values)),
    statuses: new Uint32Array(await throughShader(device, statuses)),
  };
  destroy();
  return kept;
}

/** The buffers are read after their solver has gone. */
export const keep = async (spec: ModelSpec, options: SolveOptions): Promise<Kept> =>
  read(await solve(modelOf(spec), { ...options, device: await sharedDevice(), keep: "gpu" }));

export async function keepLive(options: SolveOptions, times: number[]): Promise<Kept[]> {
  using solver = createSolver(model, { backend: "gpu" });
  const ensemble = solver.start({ ...options, keep: "gpu" });
  return await Promise.all(times.map((time) => ensemble.advanceTo(time).then(read)));
}

/** A live ensemble's first call, on a device that drops the n-th submission from the end. */
export async function liveWithDroppedSubmission(fromEnd: number): Promise<Solved> {
  const { device } = await app;
  const { queue } = device;
  const submit = queue.submit.bind(queue);
  using solver = createSolver(model, { device, backend: "gpu", audit: false });
  let [count, dropped] = [0, 0];
  queue.submit = (buffers) => (++count === dropped ? undefined : submit(buffers));
  try {
    await solver.start().advanceTo(0.01);
    count = 0;
    await solver.start().advanceTo(3);
    [dropped, count] = [count - fromEnd, 0];
    return plain(await solver.start().advanceTo(3));
  } finally {
    queue.submit = submit;
  }
}
