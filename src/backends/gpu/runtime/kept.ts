import { WORD } from "../code/round-format.js";
import { allocated, type CreateBuffer } from "./allocate.js";
import { classified, DeviceFault, mapForReading } from "./faults.js";
import { BufferUsage } from "./flags.js";
import { upload } from "./upload.js";

/** A member's status word has its status in the low bits, and its precision above them. */
export const STATUS_WORD = { statusMask: 0xff, precisionShift: 8 } as const;

const LEAST_READ = 8;
const MOST_READS = 32;

const USAGE =
  BufferUsage.STORAGE | BufferUsage.VERTEX | BufferUsage.COPY_SRC | BufferUsage.COPY_DST;

/** Results that stay on the device: `width` f32 values and one status word for each member. */
export class KeptResults {
  readonly values: GPUBuffer;
  readonly statuses: GPUBuffer;

  private constructor(
    readonly device: GPUDevice,
    count: number,
    readonly width: number,
    private readonly audited: number,
    createBuffer: CreateBuffer,
  ) {
    const create = (name: string, words: number): GPUBuffer =>
      createBuffer({
        label: `blendode kept ${name}`,
        size: Math.max(1, words) * WORD,
        usage: USAGE,
      });
    this.values = create("values", count * width);
    this.statuses = create("statuses", count);
  }

  /**
   * How many members the audit reads at a time: enough for a sample, and a small share of them all.
   */
  static readAtOnce(count: number): number {
    return Math.min(count, Math.max(LEAST_READ, Math.ceil(count / MOST_READS)));
  }

  /** With the room to `read` so many audited members at a time, or to `finish`. */
  static bytesFor(count: number, width: number, audited: number): number {
    return (count * (width + 1) + Math.max(1, audited * width)) * WORD;
  }

  static allocate(
    device: GPUDevice,
    count: number,
    width: number,
    audited: number,
  ): Promise<KeptResults> {
    return allocated(
      device,
      (createBuffer) => new KeptResults(device, count, width, audited, createBuffer),
    );
  }

  write(offset: number, values: Float64Array): void {
    upload(this.device, this.values, offset, Float32Array.from(values));
  }

  /** The values of some members, in their order. */
  async read(members: Uint32Array): Promise<Float64Array> {
    const { width, audited } = this;
    const values = new Float64Array(members.length * width);
    for (let first = 0; first < members.length; first += audited) {
      const starts = Array.from(
        members.subarray(first, first + audited),
        (member) => member * width,
      );
      values.set(await this.#readBack(this.values, starts, width), first * width);
    }
    return values;
  }

  /** Writes the statuses, and rejects if the device, and so every result, has been lost. */
  async finish(statuses: Uint32Array<ArrayBuffer>, firstRow: number): Promise<void> {
    upload(this.device, this.statuses, firstRow, statuses);
    await this.#readBack(this.statuses, [0], 1);
  }

  destroy(): void {
    this.values.destroy();
    this.statuses.destroy();
  }

  async #readBack(
    source: GPUBuffer,
    starts: readonly number[],
    length: number,
  ): Promise<Float64Array> {
    const { device } = this;
    const bytes = length * WORD;
    const readback = device.createBuffer({
      label: "blendode sample",
      size: starts.length * bytes,
      usage: BufferUsage.MAP_READ | BufferUsage.COPY_DST,
    });
    try {
      const encoder = device.createCommandEncoder({ label: "blendode sample" });
      for (const [i, start] of starts.entries())
        encoder.copyBufferToBuffer(source, start * WORD, readback, i * bytes, bytes);
      device.queue.submit([encoder.finish({ label: "blendode sample" })]);
      return Float64Array.from(new Float32Array(await mapForReading(device, readback)));
    } catch (cause) {
      if (!(cause instanceof DeviceFault)) throw classified(cause);
      throw new Error(
        "The GPU's device was lost, and with it the results that were to stay there.",
        { cause },
      );
    } finally {
      readback.destroy();
    }
  }
}
