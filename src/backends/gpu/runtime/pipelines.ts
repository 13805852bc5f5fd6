// The compiled kernels of a round, cached for each device.
import { PIPELINE_CACHE } from "../../../tuning/gpu.js";
import { KERNELS, type Kernel, type Sources } from "../code/source.js";
import { compileKernel } from "./compile.js";
import { ShaderStage } from "./flags.js";

/** The buffers of shaders/memory.wgsl, by binding. */
export const BINDINGS = [
  "tables",
  "commands",
  "state",
  "work",
  "factors",
  "results",
  "kept",
] as const;

const READ_ONLY: readonly (typeof BINDINGS)[number][] = ["tables", "commands"];

const MOST_PIPELINES = PIPELINE_CACHE.mostVariants * KERNELS.length;

export interface Pipelines extends Readonly<Record<Kernel, GPUComputePipeline>> {
  readonly bindings: GPUBindGroupLayout;
}

interface DeviceCache {
  readonly bindings: GPUBindGroupLayout;
  readonly layout: GPUPipelineLayout;
  /**
   * By source text, so that models that differ only in their parameters' values share them. The
   * least recently used comes first.
   */
  readonly pipelines: Map<string, Promise<GPUComputePipeline>>;
}

const caches = new WeakMap<GPUDevice, DeviceCache>();

function cacheOf(device: GPUDevice): DeviceCache {
  let cache = caches.get(device);
  if (!cache) {
    const entries = BINDINGS.map((name, binding): GPUBindGroupLayoutEntry => ({
      binding,
      visibility: ShaderStage.COMPUTE,
      buffer: { type: READ_ONLY.includes(name) ? "read-only-storage" : "storage" },
    }));
    const bindings = device.createBindGroupLayout({ label: "blendode bindings", entries });
    cache = {
      bindings,
      layout: device.createPipelineLayout({
        label: "blendode layout",
        bindGroupLayouts: [bindings],
      }),
      pipelines: new Map(),
    };
    caches.set(device, cache);
  }
  return cache;
}

/** The pipeline of a kernel whose entry point is `main` and whose buffers are BINDINGS. */
export function pipelineFor(
  device: GPUDevice,
  name: string,
  code: string,
): Promise<GPUComputePipeline> {
  const { pipelines, layout } = cacheOf(device);
  const label = `blendode ${name}`;
  const pipeline = pipelines.get(code) ?? compileKernel(device, { label, code }, layout);
  pipelines.delete(code);
  pipelines.set(code, pipeline);
  pipeline.catch(() => pipelines.delete(code));
  if (pipelines.size > MOST_PIPELINES) {
    const [oldest] = pipelines.keys();
    pipelines.delete(oldest);
  }
  return pipeline;
}

export async function compilePipelines(
  device: GPUDevice,
  { kernels }: Sources,
): Promise<Pipelines> {
  const built = await Promise.all(
    KERNELS.map(async (name) => [name, await pipelineFor(device, name, kernels[name])]),
  );
  return { ...Object.fromEntries(built), bindings: cacheOf(device).bindings };
}
