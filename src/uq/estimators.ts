// The formulas of the sensitivity indices. Each is a function of sums over the samples, so no sample has to be kept.
import type { Factor } from "./design.js";

/** Sums start with those that all factors share, the first being the count. Three for each factor follow. */
export const SHARED_SUMS = 3;
export const FACTOR_SUMS = 3;

export interface Estimator {
  /** Adds one sample. `f` is an output at the members of its block, less a constant that keeps the sums small. */
  add(sums: Float64Array, f: Float64Array, factors: readonly Factor[], sample: number): void;
  /** The estimates that get an interval. */
  readonly estimates: Readonly<Record<string, (sums: Float64Array, at: number) => number>>;
  /** A row of the result, from the total sums, in which the factor's start at `at`. */
  row(
    sums: Float64Array,
    at: number,
    factor: Factor,
    conf: Readonly<Record<string, number>>,
  ): Record<string, number>;
  /** The size of the output's variation. */
  spread(sums: Float64Array): number;
}

const sobolMean = (sums: Float64Array): number => sums[1] / (2 * sums[0]);
const sobolVariance = (sums: Float64Array): number =>
  sums[2] / (2 * sums[0]) - sobolMean(sums) ** 2;

/** Saltelli's estimator, with the output centred so that its mean adds no noise. */
const S1 = (sums: Float64Array, at: number): number =>
  (sums[at + 1] - sobolMean(sums) * sums[at]) / sums[0] / sobolVariance(sums);

/** Jansen's estimator. */
const ST = (sums: Float64Array, at: number): number =>
  sums[at + 2] / (2 * sums[0]) / sobolVariance(sums);

const sobol: Estimator = {
  add(sums, f, factors) {
    const [a, b] = [f[0], f[f.length - 1]];
    sums[0]++;
    sums[1] += a + b;
    sums[2] += a * a + b * b;
    for (let i = 0, at = SHARED_SUMS; i < factors.length; i++, at += FACTOR_SUMS) {
      const change = f[i + 1] - a;
      sums[at] += change;
      sums[at + 1] += b * change;
      sums[at + 2] += change * change;
    }
  },
  estimates: { S1, ST },
  row(sums, at, _, conf) {
    const defined = sums[0] > 1 && sobolVariance(sums) > 0;
    return defined
      ? { S1: S1(sums, at), S1_conf: conf.S1, ST: ST(sums, at), ST_conf: conf.ST }
      : { S1: NaN, S1_conf: NaN, ST: NaN, ST_conf: NaN };
  },
  spread: (sums) => Math.sqrt(Math.max(0, sobolVariance(sums))),
};

const muStar = (sums: Float64Array, at: number): number => sums[at + 1] / sums[0];

/** A group's inputs each move by their own step, so its effect is taken over the mean one. */
const MEAN_STEP = 0.5;

const morris: Estimator = {
  add(sums, f, factors, sample) {
    sums[0]++;
    for (let i = 0, at = SHARED_SUMS; i < factors.length; i++, at += FACTOR_SUMS) {
      const effect = (f[i + 1] - f[0]) / (factors[i].step?.(sample) ?? MEAN_STEP);
      sums[1] += Math.abs(effect);
      sums[at] += effect;
      sums[at + 1] += Math.abs(effect);
      sums[at + 2] += effect * effect;
    }
  },
  estimates: { mu_star: muStar },
  row(sums, at, { step }, conf) {
    const mu = step ? sums[at] / sums[0] : NaN;
    return {
      mu,
      mu_star: muStar(sums, at),
      sigma: Math.sqrt(Math.max(0, sums[at + 2] - mu * sums[at]) / (sums[0] - 1)),
      mu_star_conf: conf.mu_star,
    };
  },
  spread: (sums) => sums[1] / sums[0],
};

export const ESTIMATORS = { sobol, morris };
