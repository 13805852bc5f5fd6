// Collects the device's own times of compute passes, and reads none back until the run is over.
import { mapForReading } from "../backends/gpu/runtime/faults.js";
import { BufferUsage } from "../backends/gpu/runtime/flags.js";

const LABEL = "blendode timestamps";
/** GPUBufferUsage.QUERY_RESOLVE, which the solver itself has no use for. */
const QUERY_RESOLVE = 0x200;
/** The most that WebGPU allows in a set. Metal has few sets to give, so one is used repeatedly. */
const QUERIES = 4096;
const STAMP_BYTES = BigUint64Array.BYTES_PER_ELEMENT;

export class Timestamps {
  private readonly querySet: GPUQuerySet;
  private readonly resolved: GPUBuffer;
  /** What the set held, each time that it was emptied. */
  private readonly pages: GPUBuffer[] = [];
  private used = 0;

  /** It keeps the device's methods as they are now, so that its own calls go unwatched. */
  private readonly createBuffer: GPUDevice["createBuffer"];
  private readonly createEncoder: GPUDevice["createCommandEncoder"];
  private readonly submit: GPUQueue["submit"];

  constructor(private readonly device: GPUDevice) {
    this.createBuffer = device.createBuffer.bind(device);
    this.createEncoder = device.createCommandEncoder.bind(device);
    this.submit = device.queue.submit.bind(device.queue);
    this.querySet = device.createQuerySet({ label: LABEL, type: "timestamp", count: QUERIES });
    this.resolved = this.#buffer(QUERIES, QUERY_RESOLVE | BufferUsage.COPY_SRC);
  }

  /** For the descriptor of one more pass. */
  next(): GPUComputePassTimestampWrites {
    const first = this.used;
    this.used += 2;
    if (this.used > QUERIES) throw new Error("A submission has too many passes to time.");
    return {
      querySet: this.querySet,
      beginningOfPassWriteIndex: first,
      endOfPassWriteIndex: first + 1,
    };
  }

  /** To be called when every pass so far has been submitted. */
  makeRoom(): void {
    if (this.used >= QUERIES / 2) this.#empty();
  }

  /** The beginning and the end of each pass in turn, in nanoseconds. */
  async read(): Promise<bigint[]> {
    if (this.used > 0) this.#empty();
    const mapped = await Promise.all(this.pages.map((page) => mapForReading(this.device, page)));
    return mapped.flatMap((bytes) => [...new BigUint64Array(bytes)]);
  }

  destroy(): void {
    for (const resource of [this.querySet, this.resolved, ...this.pages]) resource.destroy();
  }

  #buffer(stamps: number, usage: number): GPUBuffer {
    return this.createBuffer({ label: LABEL, size: stamps * STAMP_BYTES, usage });
  }

  /** The queue keeps its order, so later passes may use the set again at once. */
  #empty(): void {
    const page = this.#buffer(this.used, BufferUsage.MAP_READ | BufferUsage.COPY_DST);
    const encoder = this.createEncoder({ label: LABEL });
    encoder.resolveQuerySet(this.querySet, 0, this.used, this.resolved, 0);
    encoder.copyBufferToBuffer(this.resolved, 0, page, 0, page.size);
    this.submit([encoder.finish({ label: LABEL })]);
    this.pages.push(page);
    this.used = 0;
  }
}
