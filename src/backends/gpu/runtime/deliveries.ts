/** The outputs that a round reads back, and where on the host each of them goes. */
export class Deliveries {
  count = 0;
  /** The values of them all. */
  private values = 0;
  private readonly targets: (Float64Array | undefined)[] = [];
  private readonly offsets: number[] = [];
  private readonly lengths: number[] = [];

  /** What they take in the readback, where each value is a pair. */
  get words(): number {
    return 2 * this.values;
  }

  /** Notes where one more output goes, and gives its offset among the values that are read back. */
  add(target: Float64Array, offset: number, length: number): number {
    const n = this.count++;
    this.targets[n] = target;
    this.offsets[n] = offset;
    this.lengths[n] = length;
    this.values += length;
    return this.values - length;
  }

  /** The outputs from `first` up to `end` were not written, and are to go nowhere. */
  cancel(first: number, end: number): void {
    for (let n = first; n < end; n++) this.targets[n] = undefined;
  }

  /** Writes every output to its place, and forgets them. */
  deliver(pairs: Float32Array): void {
    for (let n = 0, at = 0; n < this.count; at += 2 * this.lengths[n++]) {
      const target = this.targets[n];
      if (!target) continue;
      const offset = this.offsets[n];
      const length = this.lengths[n];
      for (let i = 0; i < length; i++)
        target[offset + i] = pairs[at + 2 * i] + pairs[at + 2 * i + 1];
    }
    this.count = 0;
    this.values = 0;
  }
}
