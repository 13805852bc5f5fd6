// Solves a workload on a software adapter, counts the dispatches of each kernel, and keeps the
// buffers from before and after some of them.
import { BufferUsage, MapMode } from "../../src/backends/gpu/runtime/flags.js";
import { override, withOverrides } from "../../src/bench/override.js";
import type { Subject } from "./product.js";
import { rankOf } from "./spread.js";

/** The dispatches of each kernel that are kept. */
const SAMPLES = 24;

export interface Sample<Contents = Uint32Array> {
  readonly workgroups: number;
  /** By binding. */
  readonly before: readonly Contents[];
  readonly after: readonly Contents[];
}

export interface RecordedKernel {
  readonly name: string;
  readonly wgsl: string;
  readonly dispatches: number;
  /** In all of them together. */
  readonly workgroups: number;
  /** In the order of their ranks. */
  readonly samples: readonly Sample[];
}

export interface Recording {
  readonly kernels: readonly RecordedKernel[];
  /** The members that stopped early. They might go on in a higher precision, or with pivots. */
  readonly unfinished: number;
}

/** A kernel while it is recorded. Its copies stay on the device, as most will be dropped. */
class Log {
  dispatches = 0;
  workgroups = 0;
  readonly samples: (Sample<GPUBuffer> & { rank: number })[] = [];

  constructor(
    readonly name: string,
    readonly wgsl: string,
  ) {}

  /** Encodes a dispatch, between two copies of its buffers if it may end up in the sample. */
  add(workgroups: number, dispatch: () => void, copy: () => GPUBuffer[]): void {
    const rank = rankOf(this.dispatches++);
    this.workgroups += workgroups;
    if (rank > this.samples[SAMPLES - 1]?.rank) return dispatch();
    const before = copy();
    dispatch();
    this.samples.push({ rank, workgroups, before, after: copy() });
    this.samples.sort((a, b) => a.rank - b.rank);
  }

  /** Only for when all its dispatches have been submitted. */
  dropSurplus(): void {
    for (const { before, after } of this.samples.splice(SAMPLES))
      for (const buffer of [...before, ...after]) buffer.destroy();
  }

  async read(): Promise<RecordedKernel> {
    this.dropSurplus();
    const samples: Sample[] = [];
    for (const { workgroups, before, after } of this.samples)
      samples.push({
        workgroups,
        before: await contentsOf(before),
        after: await contentsOf(after),
      });
    return { ...this, samples };
  }
}

function contentsOf(buffers: readonly GPUBuffer[]): Promise<Uint32Array[]> {
  return Promise.all(
    buffers.map(async (buffer) => {
      await buffer.mapAsync(MapMode.READ);
      const words = new Uint32Array(buffer.getMappedRange().slice(0));
      buffer.destroy();
      return words;
    }),
  );
}

class Recorder {
  readonly logs = new Map<GPUComputePipeline, Log>();
  private readonly sources = new Map<GPUShaderModule, string>();
  private readonly bound = new Map<GPUBindGroup, GPUBufferBinding[]>();

  constructor(private readonly device: GPUDevice) {}

  /** The properties that make the device report to this, and pass for a card. */
  overrides(): Record<string, unknown> {
    const { device } = this;
    const createShaderModule = device.createShaderModule.bind(device);
    const createPipeline = device.createComputePipelineAsync.bind(device);
    const createBindGroup = device.createBindGroup.bind(device);
    const createCommandEncoder = device.createCommandEncoder.bind(device);
    return {
      // A software adapter would be given smaller batches.
      adapterInfo: { description: "the modelled card" },
      createShaderModule: (descriptor: GPUShaderModuleDescriptor) => {
        const module = createShaderModule(descriptor);
        this.sources.set(module, descriptor.code);
        return module;
      },
      createComputePipelineAsync: async (descriptor: GPUComputePipelineDescriptor) => {
        const name = descriptor.label?.replace("blendode ", "") ?? "";
        if (name === "self-test, plain") throw new Error("The card gets the guarded form.");
        const pipeline = await createPipeline(descriptor);
        const wgsl = this.sources.get(descriptor.compute.module) as string;
        if (!name.startsWith("self-test")) this.logs.set(pipeline, new Log(name, wgsl));
        return pipeline;
      },
      createBindGroup: (descriptor: GPUBindGroupDescriptor) => {
        const group = createBindGroup(descriptor);
        const buffers: GPUBufferBinding[] = [];
        for (const { binding, resource } of descriptor.entries)
          buffers[binding] = resource as GPUBufferBinding;
        this.bound.set(group, buffers);
        return group;
      },
      createCommandEncoder: (descriptor?: GPUCommandEncoderDescriptor) => {
        // The solver submits each encoder before it makes the next.
        for (const log of this.logs.values()) log.dropSurplus();
        const encoder = createCommandEncoder(descriptor);
        const begin = encoder.beginComputePass.bind(encoder);
        override(encoder, { beginComputePass: () => this.passOn(encoder, begin) });
        return encoder;
      },
    };
  }

  /** Buffers cannot be copied within a pass, so this makes a real pass for each dispatch. */
  private passOn(encoder: GPUCommandEncoder, begin: () => GPUComputePassEncoder): object {
    let pipeline: GPUComputePipeline;
    let group: GPUBindGroup;
    const copy = (): GPUBuffer[] =>
      (this.bound.get(group) ?? []).map((binding) => this.copyOf(binding, encoder));
    return {
      setPipeline(next: GPUComputePipeline) {
        pipeline = next;
      },
      setBindGroup(index: number, next: GPUBindGroup, ...offsets: unknown[]) {
        if (index !== 0 || offsets.length > 0)
          throw new Error("Only bind group 0, with fixed offsets, is recorded.");
        group = next;
      },
      dispatchWorkgroups: (workgroups: number, y = 1, z = 1) => {
        if (y * z !== 1) throw new Error("Only dispatches along x are recorded.");
        const dispatch = (): void => {
          const pass = begin();
          pass.setPipeline(pipeline);
          pass.setBindGroup(0, group);
          pass.dispatchWorkgroups(workgroups);
          pass.end();
        };
        const log = this.logs.get(pipeline);
        if (log) log.add(workgroups, dispatch, copy);
        else dispatch();
      },
      end() {},
    };
  }

  private copyOf(
    { buffer, offset = 0, size = buffer.size - offset }: GPUBufferBinding,
    encoder: GPUCommandEncoder,
  ): GPUBuffer {
    const copy = this.device.createBuffer({
      size,
      usage: BufferUsage.COPY_DST | BufferUsage.MAP_READ,
    });
    encoder.copyBufferToBuffer(buffer, offset, copy, 0, size);
    return copy;
  }
}

/** The device must be new to the solver, which would not compile its kernels a second time. */
export async function record(
  subject: Subject,
  device: GPUDevice,
  count: number,
): Promise<Recording> {
  const { solve, model, options, members, precision } = subject;
  const recorder = new Recorder(device);
  const result = await withOverrides(device, recorder.overrides(), () =>
    solve(model, {
      ...options,
      members: members(count),
      backend: "gpu",
      device,
      precision,
      linearSolver: "sparse",
      audit: false,
    }),
  );
  const logs = [...recorder.logs.values()].filter(({ dispatches }) => dispatches > 0);
  if (logs.length === 0 || result.failed.length === count)
    throw new Error(
      ["No member was solved on the GPU.", result.member(0).message, ...result.notes].join("\n"),
    );
  return {
    kernels: await Promise.all(logs.map((log) => log.read())),
    unfinished: result.failed.length,
  };
}
