// The formulas of the sensitivity indices. Each is a function of sums over the samples, so no
// sample has to be kept.
import type { Factor } from "./design.js";

/** An array of sums starts with those that all factors share. Those of each factor follow. */
const SHARED_SUMS = 3;
const FACTOR_SUMS = 3;

/** The place of the first sum of a factor. */
export const sumsOffset = (factor: number): number => SHARED_SUMS + FACTOR_SUMS * factor;

/** The length of an array of sums. */
export const sumsLength = (factors: number): number => sumsOffset(factors);

/** The first shared sum is the number of samples, under either method. */
export const COUNT = 0;

/**
 * The places of Sobol's sums. `a` and `b` are the output at a sample's two points, and `change` is
 * what moving one factor from A to B does to it.
 */
const SOBOL = {
  // Shared: a + b, and a² + b².
  values: 1,
  squares: 2,
  // From a factor's offset: change, b × change, and change².
  changes: 0,
  products: 1,
  squaredChanges: 2,
} as const;

/** The places of Morris's sums. An effect is the change of the output over the factor's step. */
const MORRIS = {
  // Shared: |effect| of every factor.
  allSizes: 1,
  // From a factor's offset: effect, |effect|, and effect².
  effects: 0,
  sizes: 1,
  squares: 2,
} as const;

export interface Estimator {
  /**
   * Adds one sample. `f` is an output at the members of its block, less a constant that keeps the
   * sums small.
   */
  add(sums: Float64Array, f: Float64Array, factors: readonly Factor[], sample: number): void;
  /** The estimates that get an interval. */
  readonly estimates: Readonly<Record<string, (sums: Float64Array, at: number) => number>>;
  /** A row of the result, from the total sums. `at` is the factor's offset in them. */
  row(
    sums: Float64Array,
    at: number,
    factor: Factor,
    conf: Readonly<Record<string, number>>,
  ): Record<string, number>;
  /** The size of the output's variation. */
  spread(sums: Float64Array): number;
}

const sobolMean = (sums: Float64Array): number => sums[SOBOL.values] / (2 * sums[COUNT]);
const sobolVariance = (sums: Float64Array): number =>
  sums[SOBOL.squares] / (2 * sums[COUNT]) - sobolMean(sums) ** 2;

/** Saltelli's estimator, with the output centred so that its mean adds no noise. */
function S1(sums: Float64Array, at: number): number {
  const centredProducts = sums[at + SOBOL.products] - sobolMean(sums) * sums[at + SOBOL.changes];
  return centredProducts / sums[COUNT] / sobolVariance(sums);
}

/** Jansen's estimator. */
function ST(sums: Float64Array, at: number): number {
  return sums[at + SOBOL.squaredChanges] / (2 * sums[COUNT]) / sobolVariance(sums);
}

const sobol: Estimator = {
  add(sums, f, factors) {
    const a = f[0];
    const b = f[f.length - 1];
    sums[COUNT]++;
    sums[SOBOL.values] += a + b;
    sums[SOBOL.squares] += a * a + b * b;
    for (let i = 0; i < factors.length; i++) {
      const at = sumsOffset(i);
      const change = f[i + 1] - a;
      sums[at + SOBOL.changes] += change;
      sums[at + SOBOL.products] += b * change;
      sums[at + SOBOL.squaredChanges] += change * change;
    }
  },
  estimates: { S1, ST },
  row(sums, at, _, conf) {
    const defined = sums[COUNT] > 1 && sobolVariance(sums) > 0;
    return defined
      ? { S1: S1(sums, at), S1_conf: conf.S1, ST: ST(sums, at), ST_conf: conf.ST }
      : { S1: NaN, S1_conf: NaN, ST: NaN, ST_conf: NaN };
  },
  spread: (sums) => Math.sqrt(Math.max(0, sobolVariance(sums))),
};

const muStar = (sums: Float64Array, at: number): number => sums[at + MORRIS.sizes] / sums[COUNT];

/** A group's inputs each move by their own step, so its effect is taken over the mean one. */
const MEAN_STEP = 0.5;

const morris: Estimator = {
  add(sums, f, factors, sample) {
    sums[COUNT]++;
    for (let i = 0; i < factors.length; i++) {
      const at = sumsOffset(i);
      const effect = (f[i + 1] - f[0]) / (factors[i].step?.(sample) ?? MEAN_STEP);
      sums[MORRIS.allSizes] += Math.abs(effect);
      sums[at + MORRIS.effects] += effect;
      sums[at + MORRIS.sizes] += Math.abs(effect);
      sums[at + MORRIS.squares] += effect * effect;
    }
  },
  estimates: { mu_star: muStar },
  row(sums, at, { step }, conf) {
    const effects = sums[at + MORRIS.effects];
    const mu = step ? effects / sums[COUNT] : NaN;
    const squaresAboutMean = Math.max(0, sums[at + MORRIS.squares] - mu * effects);
    return {
      mu,
      mu_star: muStar(sums, at),
      sigma: Math.sqrt(squaresAboutMean / (sums[COUNT] - 1)),
      mu_star_conf: conf.mu_star,
    };
  },
  spread: (sums) => sums[MORRIS.allSizes] / sums[COUNT],
};

export const ESTIMATORS = { sobol, morris };
