/** The outputs that a round reads back, and where on the host each of them goes. */
export class Deliveries {
  private count = 0;
  private readonly targets: Float64Array[];
  private readonly offsets: Uint32Array;

  /** For up to `most` outputs, each of `sampled` states. */
  constructor(
    most: number,
    private readonly sampled: number,
  ) {
    this.targets = new Array<Float64Array>(most).fill(new Float64Array(0));
    this.offsets = new Uint32Array(most);
  }

  /** What they take in the readback, where each value is a pair. */
  get words(): number {
    return 2 * this.count * this.sampled;
  }

  /** Notes where one more output goes, and gives its offset among the values that are read back. */
  add(target: Float64Array, offset: number): number {
    const n = this.count++;
    this.targets[n] = target;
    this.offsets[n] = offset;
    return n * this.sampled;
  }

  /** Writes every output to its place, and forgets them. */
  deliver(pairs: Float32Array): void {
    const { count, sampled } = this;
    for (let n = 0; n < count; n++) {
      const target = this.targets[n];
      const offset = this.offsets[n];
      for (let i = 0; i < sampled; i++) {
        const at = 2 * (n * sampled + i);
        target[offset + i] = pairs[at] + pairs[at + 1];
      }
    }
    this.count = 0;
  }
}
