// For kernels outside a round, which run once on buffers of their own.
import { BufferUsage } from "./flags.js";

/** The buffers that one piece of work makes, so that they can all be freed when it ends. */
export class TemporaryBuffers {
  private readonly buffers: GPUBuffer[] = [];

  constructor(
    private readonly device: GPUDevice,
    readonly label: string,
  ) {}

  empty(size: number, usage: number): GPUBuffer {
    const buffer = this.device.createBuffer({ label: this.label, size, usage });
    this.buffers.push(buffer);
    return buffer;
  }

  filled(data: ArrayBuffer, usage: number): GPUBuffer {
    const buffer = this.empty(data.byteLength, usage | BufferUsage.COPY_DST);
    this.device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  }

  destroy(): void {
    for (const buffer of this.buffers) buffer.destroy();
  }
}

export interface Dispatch {
  /** With a layout of its own. */
  readonly pipeline: GPUComputePipeline;
  /** By binding. */
  readonly buffers: readonly GPUBuffer[];
  readonly workgroups: number;
  /** The buffer that is to be read back. */
  readonly results: GPUBuffer;
}

/** Submits one dispatch, and gives the buffer that will hold a copy of its results. */
export function submitOnce(
  device: GPUDevice,
  temporary: TemporaryBuffers,
  { pipeline, buffers, workgroups, results }: Dispatch,
): GPUBuffer {
  const { label } = temporary;
  const readback = temporary.empty(results.size, BufferUsage.MAP_READ | BufferUsage.COPY_DST);
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const layout = pipeline.getBindGroupLayout(0);
  const encoder = device.createCommandEncoder({ label });
  const pass = encoder.beginComputePass({ label });
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ label, layout, entries }));
  pass.dispatchWorkgroups(workgroups);
  pass.end();
  encoder.copyBufferToBuffer(results, 0, readback, 0, results.size);
  device.queue.submit([encoder.finish({ label })]);
  return readback;
}
