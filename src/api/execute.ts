import { Ladder } from "../accuracy/ladder.js";
import { defaultBudget, describeDevice, type GpuHandle } from "../backends/gpu/runtime/device.js";
import { KeptResults } from "../backends/gpu/runtime/kept.js";
import type { LiveMembers } from "../job/live-members.js";
import type { Request } from "../job/request.js";
import type { Results } from "../job/results.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";
import { finishOnDevice } from "../output/device-results.js";
import { GpuRunner } from "../schedule/gpu/runner.js";
import type { Platform } from "../schedule/platform.js";
import type { Resources } from "../schedule/resources.js";
import { Run } from "../schedule/run.js";
import { resultOf, type RunFacts } from "./result.js";
import type { Result } from "./types.js";

/** A finished run: what the caller gets, and the arrays behind it. */
export interface Executed {
  readonly result: Result;
  readonly arrays: Results;
}

/** The device to start on, or none for the CPU. */
async function chooseDevice({
  settings,
  system,
  platform,
  notes,
}: Run): Promise<GpuHandle | undefined> {
  const { backend, precision, device } = settings;
  if (backend === "cpu" || precision === "f64") return undefined;
  if (system.functions) {
    notes.add(
      "The model ran on the CPU because its derivatives are a JavaScript function. " +
        "Only expressions can be compiled for the GPU.",
    );
    return undefined;
  }
  if (device) return describeDevice(device);
  const found = await platform.findGpu(backend === "gpu");
  if ("handle" in found) return found.handle;
  if (backend === "gpu")
    throw new InputError("backend", `there is no GPU to run on. ${found.advice}`);
  notes.add(`The CPU back end ran. ${found.advice}`);
  return undefined;
}

/** The buffers for results that stay on the device. */
async function allocateKept(handle: GpuHandle, run: Run): Promise<KeptResults> {
  const { job, inputs, settings, resources } = run;
  const { device } = handle;
  const budget = settings.memoryBudget ?? defaultBudget(handle);
  const width = job.savePlaces.length * job.outputs.names.length;
  const audited = settings.audit ? KeptResults.readAtOnce(inputs.count) : 0;
  const bytes = KeptResults.bytesFor(inputs.count, width, audited);
  const limit = Math.min(device.limits.maxStorageBufferBindingSize, budget);
  if (bytes > limit) {
    throw new InputError(
      "keep",
      `the results take ${bytes} bytes, and the device and the memory budget allow ${limit}. ` +
        "Save less, or solve in chunks.",
    );
  }
  resources.shrinkTo(budget - bytes);
  return KeptResults.allocate(device, inputs.count, width, audited);
}

/**
 * Carries out one checked request. A live ensemble goes on from where its members were `before`.
 */
export async function execute(
  model: Model,
  request: Request,
  platform: Platform,
  resources: Resources,
  before?: LiveMembers,
): Promise<Executed> {
  const { job, inputs, settings } = request;
  settings.signal?.throwIfAborted();
  const run = new Run(systemOf(model), request, platform, resources);
  await run.yieldToHost();
  const handle = await run.unlessStopped(chooseDevice(run));
  const askedForGpuPrecision = settings.precision === "f32" || settings.precision === "df64";
  if (!handle && askedForGpuPrecision) {
    run.notes.add(`The CPU computes in f64, so ${settings.precision} was not used.`);
  }

  await run.yieldToHost();
  const start = performance.now();
  const kept = handle && settings.keep === "gpu" ? await allocateKept(handle, run) : undefined;
  try {
    const gpu = handle && new GpuRunner(run, handle, kept);
    const ladder = new Ladder(run, gpu, kept);
    await ladder.climb(before);
    await run.yieldToHost();
    const onDevice = kept && (await finishOnDevice(kept, job, inputs, ladder.results));
    const totalSeconds = (performance.now() - start) / 1000;
    settings.signal?.throwIfAborted();
    run.reportProgress(0, 0);

    const { compile, audit } = run.seconds;
    const facts: RunFacts = {
      backend: handle ? "gpu" : "cpu",
      adapter: handle?.adapter,
      notes: [...run.notes],
      audit: ladder.audit,
      seconds: { compile, audit, solve: totalSeconds - compile - audit },
      onDevice,
    };
    const result = resultOf(model.states, request, ladder.results, facts);
    return { result, arrays: ladder.results };
  } catch (error) {
    kept?.destroy();
    throw error;
  }
}
