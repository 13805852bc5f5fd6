// Statistics of stored values, the plain way.

export const PROBABILITIES = [0, 0.001, 0.05, 0.25, 0.5, 0.75, 0.95, 0.999, 1];

export function momentsOf(values: Float64Array): { mean: number; variance: number } {
  const mean = values[0] + values.reduce((sum, x) => sum + (x - values[0]), 0) / values.length;
  return {
    mean,
    variance: values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (values.length - 1),
  };
}

export function exactQuantile(sorted: Float64Array, p: number): number {
  const position = p * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (position % 1) * (above - below);
}
