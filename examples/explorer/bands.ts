/** Several to a pixel, on the tallest of screens. */
const BINS = 8192;

/**
 * Percentiles at each saved time. They come from histograms, so that a chunk costs the same however
 * many came before it.
 */
export class Bands {
  /** The least and the greatest value so far. */
  low = Infinity;
  high = -Infinity;
  count = 0;
  private readonly bins: Uint32Array;
  private origin = 0;
  private binWidth = 0;

  constructor(private readonly times: number) {
    this.bins = new Uint32Array(times * BINS);
  }

  /** Each row is one member's finite values. */
  add(rows: readonly Float32Array[]): void {
    let { low, high } = this;
    for (const row of rows) {
      for (let time = 0; time < row.length; time++) {
        low = Math.min(low, row[time]);
        high = Math.max(high, row[time]);
      }
    }
    this.low = low;
    this.high = high;
    if (this.count === 0) {
      // The first chunk is a fair sample, so three times its range holds every band. Rarer values
      // fall into the end bins.
      this.origin = low - (high - low);
      this.binWidth = (3 * (high - low)) / BINS;
    }
    const { bins, origin, binWidth } = this;
    for (const row of rows) {
      for (let time = 0; time < row.length; time++) {
        // If all values are the same, the bins have no width, and this divides 0 by 0.
        const bin = Math.floor((row[time] - origin) / binWidth) || 0;
        bins[time * BINS + Math.max(0, Math.min(BINS - 1, bin))]++;
      }
    }
    this.count += rows.length;
  }

  /** A curve for each of the rising shares. */
  percentiles(shares: readonly number[]): number[][] {
    const curves = shares.map((): number[] => []);
    for (let time = 0; time < this.times; time++) {
      let bin = 0;
      let passed = 0;
      for (let i = 0; i < shares.length; i++) {
        while (passed < shares[i] * this.count) {
          passed += this.bins[time * BINS + bin];
          bin++;
        }
        curves[i].push(this.origin + (bin - 0.5) * this.binWidth);
      }
    }
    return curves;
  }
}
