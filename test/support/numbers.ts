export const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** Evenly spaced, with both ends. */
export const spaced = (from: number, to: number, count: number): number[] =>
  range(count).map((i) => (i === count - 1 ? to : from + ((to - from) * i) / (count - 1)));

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The slope of the least-squares line. */
export function slope(xs: readonly number[], ys: readonly number[]): number {
  const [x0, y0] = [mean(xs), mean(ys)];
  return mean(xs.map((x, i) => (x - x0) * (ys[i] - y0))) / mean(xs.map((x) => (x - x0) ** 2));
}

/**
 * The largest |value − reference| / scale(reference). It is NaN if any value is, which fails every
 * comparison.
 */
export function worstError(
  values: ArrayLike<number>,
  reference: ArrayLike<number>,
  scale: (reference: number) => number = () => 1,
): number {
  if (values.length !== reference.length || values.length === 0)
    throw new Error(`${values.length} values cannot be compared with ${reference.length}.`);
  return range(values.length).reduce(
    (worst, i) => Math.max(worst, Math.abs(values[i] - reference[i]) / scale(reference[i])),
    0,
  );
}

export interface Tolerances {
  readonly rtol: number;
  readonly atol: number;
}

/**
 * The Test Set's mixed significant correct digits. The solver's own count is not used, since its
 * audit is under test.
 */
export const mescd = (
  values: ArrayLike<number>,
  reference: ArrayLike<number>,
  { rtol, atol }: Tolerances,
): number => -Math.log10(worstError(values, reference, (exact) => atol / rtol + Math.abs(exact)));

/** Seeded random numbers, from a Weyl sequence and an integer hash. */
export class Random {
  constructor(private state: number) {}

  between(low: number, high: number): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return low + ((high - low) * ((bits ^ (bits >>> 15)) >>> 0)) / 2 ** 32;
  }

  /** Evenly spread over the decades between two powers of ten. */
  decades(low: number, high: number): number {
    return 10 ** this.between(low, high);
  }

  below(count: number): number {
    return Math.floor(this.between(0, count));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}
