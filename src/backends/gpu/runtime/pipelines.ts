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

type Binding = (typeof BINDINGS)[number];

/** `steer` is one more kernel. */
const MOST_PIPELINES = PIPELINE_CACHE.mostVariants * (KERNELS.length + 1);

export interface Pipelines extends Readonly<Record<Kernel, GPUComputePipeline>> {
  readonly bindings: GPUBindGroupLayout;
  /** Only where the device goes on by itself. Its bindings let it write to `commands`. */
  readonly steer?: { readonly pipeline: GPUComputePipeline; readonly bindings: GPUBindGroupLayout };
}

interface Access {
  readonly bindings: GPUBindGroupLayout;
  readonly layout: GPUPipelineLayout;
}

interface DeviceCache {
  readonly usual: Access;
  readonly steering: Access;
  /**
   * By source text, so that models that differ only in their parameters' values share them. The
   * least recently used comes first.
   */
  readonly pipelines: Map<string, Promise<GPUComputePipeline>>;
}

const caches = new WeakMap<GPUDevice, DeviceCache>();

function accessOn(device: GPUDevice, readOnly: readonly Binding[]): Access {
  const entries = BINDINGS.map((name, binding): GPUBindGroupLayoutEntry => ({
    binding,
    visibility: ShaderStage.COMPUTE,
    buffer: { type: readOnly.includes(name) ? "read-only-storage" : "storage" },
  }));
  const bindings = device.createBindGroupLayout({ label: "blendode bindings", entries });
  const label = "blendode layout";
  return { bindings, layout: device.createPipelineLayout({ label, bindGroupLayouts: [bindings] }) };
}

function cacheOf(device: GPUDevice): DeviceCache {
  let cache = caches.get(device);
  if (!cache) {
    cache = {
      usual: accessOn(device, ["tables", "commands"]),
      steering: accessOn(device, ["tables"]),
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
  { layout } = cacheOf(device).usual,
): Promise<GPUComputePipeline> {
  const { pipelines } = cacheOf(device);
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
  sources: Sources,
  steers = false,
): Promise<Pipelines> {
  const { usual, steering } = cacheOf(device);
  const compiled = async (name: Kernel): Promise<[Kernel, GPUComputePipeline]> => [
    name,
    await pipelineFor(device, name, sources.kernels[name]),
  ];
  const [pipeline, ...others] = await Promise.all([
    steers ? pipelineFor(device, "steer", sources.steer, steering) : undefined,
    ...KERNELS.map(compiled),
  ]);
  return {
    ...(Object.fromEntries(others) as Record<Kernel, GPUComputePipeline>),
    bindings: usual.bindings,
    steer: pipeline && { pipeline, bindings: steering.bindings },
  };
}
