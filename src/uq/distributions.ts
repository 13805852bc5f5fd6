// The distributions and grids that an input can follow.
import jStat from "jstat";

/** A distribution, by its quantile function; or a grid, by its points. */
export interface Law {
  /** The number of points of a grid. A distribution has none. */
  readonly points?: number;
  /** The value at a probability, or at the index of a grid's point. */
  readonly at: (where: number) => number;
  /** Whether its values are best seen on a logarithmic axis. */
  readonly log: boolean;
}

interface Family {
  readonly parameters: readonly string[];
  /** Those that may be infinite. */
  readonly unbounded?: readonly string[];
  /** The law, or what is wrong with the arguments. */
  make(...args: number[]): Law | string;
}

/** The normal distribution function is good to about 1e-16, so this much probability keeps eight digits. */
const LEAST_MASS = 1e-8;

/** Rounding to these makes the middle of `logspace(0.1,10,3)` the 1 that was meant. */
const GRID_DIGITS = 15;

const ORDER = "low must be below high";
const SPREAD = "the standard deviation must be positive";

const normalQuantile = (p: number): number =>
  p > 0.5 ? -jStat.normal.inv(1 - p, 0, 1) : jStat.normal.inv(p, 0, 1);
const clamp = (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high);
const between = (a: number, b: number, share: number): number => a * (1 - share) + b * share;
const logBetween = (a: number, b: number, share: number): number =>
  10 ** between(Math.log10(a), Math.log10(b), share);

function truncatedNormal(mean: number, sd: number, low: number, high: number): Law | string {
  if (!(sd > 0)) return SPREAD;
  if (!(low < high)) return ORDER;
  const [from, to] = [low, high].map((end) =>
    Number.isFinite(end) ? jStat.normal.cdf(end, mean, sd) : Number(end > 0),
  );
  if (!(to - from >= LEAST_MASS))
    return `less than ${LEAST_MASS} of the normal distribution lies between low and high`;
  const inside = (p: number): number =>
    clamp(between(from, to, p), Number.EPSILON, 1 - Number.EPSILON);
  return { at: (p) => clamp(mean + sd * normalQuantile(inside(p)), low, high), log: false };
}

function triangular(low: number, mode: number, high: number): Law | string {
  if (!(low < high)) return ORDER;
  if (!(low <= mode && mode <= high)) return "the mode must lie between low and high";
  const peak = (mode - low) / (high - low);
  return {
    at: (p) =>
      between(low, high, p < peak ? Math.sqrt(p * peak) : 1 - Math.sqrt((1 - p) * (1 - peak))),
    log: false,
  };
}

function grid(first: number, last: number, points: number, log: boolean): Law | string {
  if (!Number.isInteger(points) || points < 2) return "n must be a whole number, 2 or more";
  if (first === last) return "the ends must differ";
  if (log && !(first > 0 && last > 0))
    return "the ends must be positive: they are the values themselves, not their exponents";
  const inner = (share: number): number =>
    Number((log ? logBetween : between)(first, last, share).toPrecision(GRID_DIGITS));
  return {
    points,
    log,
    at: (index) =>
      index === 0 ? first : index === points - 1 ? last : inner(index / (points - 1)),
  };
}

const family = (parameters: string, make: Family["make"], unbounded?: string[]): Family => ({
  parameters: parameters.split(","),
  make,
  unbounded,
});

export const FAMILIES: ReadonlyMap<string, Family> = new Map(
  Object.entries({
    uniform: family("low,high", (low, high) =>
      low < high ? { at: (p) => between(low, high, p), log: false } : ORDER,
    ),
    loguniform: family("low,high", (low, high) => {
      if (!(low > 0))
        return "low must be positive: the ends are the values themselves, not their exponents";
      return low < high ? { at: (p) => logBetween(low, high, p), log: true } : ORDER;
    }),
    normal: family("mean,sd", (mean, sd) =>
      sd > 0 ? { at: (p) => mean + sd * normalQuantile(p), log: false } : SPREAD,
    ),
    truncnormal: family("mean,sd,low,high", truncatedNormal, ["low", "high"]),
    lognormal: family("mu,sigma", (mu, sigma) =>
      sigma > 0
        ? { at: (p) => Math.exp(mu + sigma * normalQuantile(p)), log: true }
        : "sigma must be positive",
    ),
    triangular: family("low,mode,high", triangular),
    linspace: family("first,last,n", (first, last, n) => grid(first, last, n, false)),
    logspace: family("first,last,n", (first, last, n) => grid(first, last, n, true)),
  }),
);
