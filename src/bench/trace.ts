// Notes what a run asks of a device, and when. It knows WebGPU's calls, and nothing of the solver.
import { BufferUsage } from "../backends/gpu/runtime/flags.js";
import { override, withOverrides } from "./override.js";
import { Timestamps } from "./timestamps.js";

/** In seconds, by the host's clock. */
export type Interval = readonly [start: number, end: number];

export interface Dispatch {
  readonly pipeline: { readonly label: string };
  /** When it was submitted, by the host's clock. */
  readonly submitted: number;
}

export interface Trace {
  readonly dispatches: Dispatch[];
  /** The beginning and the end of each dispatch, in nanoseconds by the device's clock. */
  readonly stamps: readonly bigint[] | undefined;
  /** From each request for a readback to its arrival. */
  readonly awaited: Interval[];
  /**
   * From the making of a readback buffer, or the arrival of its contents, to the next request. That
   * is when its batch is with the controller. No call marks the end of a batch's last turn there.
   */
  readonly held: Interval[];
  readonly bytesRead: number;
}

type Pass = Pick<
  GPUComputePassEncoder,
  "setPipeline" | "setBindGroup" | "dispatchWorkgroups" | "dispatchWorkgroupsIndirect" | "end"
>;

const now = (): number => performance.now() / 1000;

/** Timestamps are written only at the ends of a pass, so this begins one for each dispatch. */
function splitPass(begin: (pipeline: GPUComputePipeline) => GPUComputePassEncoder): Pass {
  let pipeline: GPUComputePipeline;
  const bindings = new Map<number, unknown[]>();

  function inOwnPass(dispatch: (pass: GPUComputePassEncoder) => void): undefined {
    const pass = begin(pipeline);
    pass.setPipeline(pipeline);
    for (const args of bindings.values()) Reflect.apply(pass.setBindGroup, pass, args);
    dispatch(pass);
    pass.end();
  }

  return {
    setPipeline(next) {
      pipeline = next;
    },
    setBindGroup: (index: number, ...rest: unknown[]) => void bindings.set(index, [index, ...rest]),
    dispatchWorkgroups: (...args) => inOwnPass((pass) => pass.dispatchWorkgroups(...args)),
    dispatchWorkgroupsIndirect: (...args) =>
      inOwnPass((pass) => pass.dispatchWorkgroupsIndirect(...args)),
    end: () => undefined,
  };
}

class Tracer {
  readonly trace: Omit<Trace, "stamps" | "bytesRead"> = { dispatches: [], awaited: [], held: [] };
  bytesRead = 0;
  private readonly unsubmitted: GPUComputePipeline[] = [];

  constructor(private readonly timestamps: Timestamps | undefined) {}

  watchBuffer(buffer: GPUBuffer): GPUBuffer {
    if (!(buffer.usage & BufferUsage.MAP_READ)) return buffer;
    const mapAsync = buffer.mapAsync.bind(buffer);
    let heldSince = now();
    override(buffer, {
      mapAsync: async (mode: number, offset = 0, size = buffer.size - offset) => {
        const requested = now();
        this.trace.held.push([heldSince, requested]);
        await mapAsync(mode, offset, size);
        heldSince = now();
        this.trace.awaited.push([requested, heldSince]);
        this.bytesRead += size;
      },
    });
    return buffer;
  }

  watchEncoder(encoder: GPUCommandEncoder): GPUCommandEncoder {
    const { timestamps } = this;
    if (!timestamps) return encoder;
    const begin = encoder.beginComputePass.bind(encoder);
    override(encoder, {
      beginComputePass: (descriptor?: GPUComputePassDescriptor) =>
        splitPass((pipeline) => {
          this.unsubmitted.push(pipeline);
          return begin({ ...descriptor, timestampWrites: timestamps.next() });
        }),
    });
    return encoder;
  }

  noteSubmission(submitted: number): void {
    for (const pipeline of this.unsubmitted.splice(0))
      this.trace.dispatches.push({ pipeline, submitted });
    this.timestamps?.makeRoom();
  }
}

/**
 * Runs `work`, which must make its own buffers, and submit each encoder before it begins the next.
 * Dispatches are noted only if the device has timestamps.
 */
export async function traced<T>(device: GPUDevice, work: () => Promise<T>): Promise<[T, Trace]> {
  const timestamps = device.features.has("timestamp-query") ? new Timestamps(device) : undefined;
  const tracer = new Tracer(timestamps);
  const { queue } = device;
  const submit = queue.submit.bind(queue);
  const createBuffer = device.createBuffer.bind(device);
  const createEncoder = device.createCommandEncoder.bind(device);
  const restoreQueue = override(queue, {
    submit(commands: GPUCommandBuffer[]) {
      const submitted = now();
      submit(commands);
      tracer.noteSubmission(submitted);
    },
  });
  const overrides = {
    // Dawn gives a new object each time that it is asked for the queue.
    queue,
    createBuffer: (descriptor: GPUBufferDescriptor) => tracer.watchBuffer(createBuffer(descriptor)),
    createCommandEncoder: (descriptor?: GPUCommandEncoderDescriptor) =>
      tracer.watchEncoder(createEncoder(descriptor)),
  };
  try {
    const outcome = await withOverrides(device, overrides, work);
    const stamps = await timestamps?.read();
    return [outcome, { ...tracer.trace, bytesRead: tracer.bytesRead, stamps }];
  } finally {
    restoreQueue();
    timestamps?.destroy();
  }
}
