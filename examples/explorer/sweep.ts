import type { DeviceResults, Result } from "blendode";
import { TIMES, type TimeAxis } from "./axes.js";
import { Bands } from "./bands.js";
import type { Sample } from "./ranges.js";

/** More trajectories would cost time and add nothing. The bands count every member. */
const MOST_DRAWN = 1024;

export interface Part {
  readonly result: Result;
  /** Each member's values; NaN where it did not get to. */
  readonly rows: readonly Float32Array[];
  /** How many of its members are drawn. */
  readonly drawn: number;
}

/** The trajectories need no copy. The bands, the axis and the CSV do. */
async function copyOf({ device, values }: DeviceResults): Promise<Float32Array> {
  const readback = device.createBuffer({
    label: "explorer readback",
    size: values.size,
    usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
  });
  try {
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(values, 0, readback, 0, values.size);
    device.queue.submit([encoder.finish()]);
    await readback.mapAsync(GPUMapMode.READ);
    return new Float32Array(readback.getMappedRange().slice(0));
  } finally {
    readback.destroy();
  }
}

/** A sweep over the parameters: one state of an ensemble, by chunks. It owns their buffers. */
export class Sweep {
  readonly parts: Part[] = [];
  readonly bands = new Bands(TIMES);

  constructor(
    readonly state: string,
    readonly axis: TimeAxis,
    readonly sample: Sample,
  ) {}

  sum(of: (part: Part) => number): number {
    return this.parts.reduce((sum, part) => sum + of(part), 0);
  }

  async add(result: Result): Promise<void> {
    const values = result.onDevice
      ? await copyOf(result.onDevice)
      : Float32Array.from(result.values);
    const rows = Array.from({ length: result.size }, (_, i) =>
      values.subarray(i * TIMES, (i + 1) * TIMES),
    );
    const drawn = Math.max(0, Math.min(result.size, MOST_DRAWN - result.firstMember));
    const failed = new Set(result.failed);
    if (drawn === 0) result.onDevice?.destroy();
    this.parts.push({ result, rows, drawn });
    // On the CPU, a member that is ok may still be too large for a picture in f32.
    this.bands.add(rows.filter((row, i) => !failed.has(i) && row.every(Number.isFinite)));
  }

  destroy(): void {
    for (const { result } of this.parts) result.onDevice?.destroy();
  }
}
