import { describeDevice, type GpuHandle } from "../backends/gpu/runtime/device.js";
import { KeptResults } from "../backends/gpu/runtime/kept.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";
import { sampleOf } from "../accuracy/audit.js";
import type { Results } from "../job/results.js";
import { GpuRunner } from "../schedule/gpu/runner.js";
import { finishKept } from "../output/device-results.js";
import { Ladder } from "../accuracy/ladder.js";
import type { Request } from "./options.js";
import type { Platform } from "../schedule/platform.js";
import type { Resources } from "../schedule/resources.js";
import { resultOf } from "./result.js";
import { Run } from "../schedule/run.js";
import type { Result } from "./types.js";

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
      "The model ran on the CPU because its derivatives are a JavaScript function. Only expressions can be compiled for the GPU.",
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

async function keptResultsOn(
  { device }: GpuHandle,
  { job, inputs, settings, resources }: Run,
): Promise<KeptResults> {
  const width = job.savePlaces.length * job.outputs.names.length;
  const audited = settings.audit
    ? sampleOf(settings.firstMember, inputs.count, () => true).length
    : 0;
  const bytes = KeptResults.bytesFor(inputs.count, width, audited);
  const limit = Math.min(device.limits.maxStorageBufferBindingSize, settings.memoryBudget);
  if (bytes > limit)
    throw new InputError(
      "keep",
      `the results take ${bytes} bytes, and the device and the memory budget allow ${limit}. Save less, or solve in chunks.`,
    );
  resources.shrinkTo(settings.memoryBudget - bytes);
  return KeptResults.allocate(device, inputs.count, width, audited);
}

/** Carries out one checked request. `before` is the last block of a live ensemble. */
export async function execute(
  model: Model,
  request: Request,
  platform: Platform,
  resources: Resources,
  before?: Results,
): Promise<{ result: Result; block: Results }> {
  const { job, inputs, settings } = request;
  settings.signal?.throwIfAborted();
  const run = new Run(systemOf(model), request, platform, resources);
  await run.yieldToHost();
  const handle = await run.unlessStopped(chooseDevice(run));
  if (!handle && (settings.precision === "f32" || settings.precision === "df64"))
    run.notes.add(`The CPU computes in f64, so ${settings.precision} was not used.`);

  await run.yieldToHost();
  const start = performance.now();
  const kept = handle && settings.keep === "gpu" ? await keptResultsOn(handle, run) : undefined;
  try {
    const ladder = new Ladder(run, handle && new GpuRunner(run, handle, kept), kept);
    const block = await ladder.climb(before);
    await run.yieldToHost();
    const onDevice = kept && (await finishKept(kept, job, inputs, block));
    const { compile, audit } = run.seconds;
    const seconds = { compile, audit, solve: (performance.now() - start) / 1000 - compile - audit };
    settings.signal?.throwIfAborted();
    run.report(0, 0);
    const account = {
      backend: handle ? "gpu" : "cpu",
      adapter: handle?.adapter,
      notes: [...run.notes],
      audit: ladder.audit,
      seconds,
      onDevice,
    } as const;
    return { result: resultOf(model.states, request, block, account), block };
  } catch (error) {
    kept?.destroy();
    throw error;
  }
}
