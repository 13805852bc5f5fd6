// The distributions and grids that an input can follow.
import { normalCdf, normalQuantile } from "./normal.js";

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
  /** Whether it takes any number of arguments, of which `parameters` are only the first. */
  readonly takesMore?: boolean;
  /** Those that may be infinite. */
  readonly unbounded?: readonly string[];
  /** The law, or what is wrong with the arguments. */
  make(...args: number[]): Law | string;
}

/**
 * The normal distribution function is good to about 1e-16, so this much probability keeps eight
 * digits.
 */
const LEAST_MASS = 1e-8;

/** Rounding to these makes the middle of `logspace(0.1,10,3)` the 1 that was meant. */
const GRID_DIGITS = 15;

/** Listed values that span this factor are best seen on a logarithmic axis. */
const WIDE_LIST = 100;

const ENDS_OUT_OF_ORDER = "low must be below high";
const NO_SPREAD = "the standard deviation must be positive";

const clamp = (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high);
const between = (a: number, b: number, share: number): number => a * (1 - share) + b * share;
const logBetween = (a: number, b: number, share: number): number =>
  10 ** between(Math.log10(a), Math.log10(b), share);

function uniform(low: number, high: number): Law | string {
  if (!(low < high)) return ENDS_OUT_OF_ORDER;
  return { at: (p) => between(low, high, p), log: false };
}

function logUniform(low: number, high: number): Law | string {
  if (!(low > 0))
    return "low must be positive: the ends are the values themselves, not their exponents";
  if (!(low < high)) return ENDS_OUT_OF_ORDER;
  return { at: (p) => logBetween(low, high, p), log: true };
}

function normal(mean: number, sd: number): Law | string {
  if (!(sd > 0)) return NO_SPREAD;
  return { at: (p) => mean + sd * normalQuantile(p), log: false };
}

function logNormal(mu: number, sigma: number): Law | string {
  if (!(sigma > 0)) return "sigma must be positive";
  return { at: (p) => Math.exp(mu + sigma * normalQuantile(p)), log: true };
}

function truncatedNormal(mean: number, sd: number, low: number, high: number): Law | string {
  if (!(sd > 0)) return NO_SPREAD;
  if (!(low < high)) return ENDS_OUT_OF_ORDER;
  const massBelow = (end: number): number => {
    if (Number.isFinite(end)) return normalCdf((end - mean) / sd);
    return end > 0 ? 1 : 0;
  };
  const from = massBelow(low);
  const to = massBelow(high);
  if (!(to - from >= LEAST_MASS))
    return `less than ${LEAST_MASS} of the normal distribution lies between low and high`;
  const inside = (p: number): number =>
    clamp(between(from, to, p), Number.EPSILON, 1 - Number.EPSILON);
  return { at: (p) => clamp(mean + sd * normalQuantile(inside(p)), low, high), log: false };
}

function triangular(low: number, mode: number, high: number): Law | string {
  if (!(low < high)) return ENDS_OUT_OF_ORDER;
  if (!(low <= mode && mode <= high)) return "the mode must lie between low and high";
  const peak = (mode - low) / (high - low);
  const shareAt = (p: number): number =>
    p < peak ? Math.sqrt(p * peak) : 1 - Math.sqrt((1 - p) * (1 - peak));
  return { at: (p) => between(low, high, shareAt(p)), log: false };
}

function grid(first: number, last: number, points: number, log: boolean): Law | string {
  if (!Number.isInteger(points) || points < 2) return "n must be a whole number, 2 or more";
  if (first === last) return "the ends must differ";
  if (log && !(first > 0 && last > 0))
    return "the ends must be positive: they are the values themselves, not their exponents";
  const interpolate = log ? logBetween : between;
  const at = (index: number): number => {
    if (index === 0) return first;
    if (index === points - 1) return last;
    return Number(interpolate(first, last, index / (points - 1)).toPrecision(GRID_DIGITS));
  };
  return { points, log, at };
}

const linspace = (first: number, last: number, n: number): Law | string =>
  grid(first, last, n, false);
const logspace = (first: number, last: number, n: number): Law | string =>
  grid(first, last, n, true);

function listed(...values: number[]): Law | string {
  if (values.length < 2) return "there must be two or more; a single value is set, not varied";
  const repeated = values.find((value, i) => values.indexOf(value) !== i);
  if (repeated !== undefined) return `${repeated} is listed twice`;
  const least = Math.min(...values);
  const log = least > 0 && Math.max(...values) >= WIDE_LIST * least;
  return { points: values.length, log, at: (index) => values[index] };
}

export const FAMILIES: ReadonlyMap<string, Family> = new Map(
  Object.entries<Family>({
    uniform: { parameters: ["low", "high"], make: uniform },
    loguniform: { parameters: ["low", "high"], make: logUniform },
    normal: { parameters: ["mean", "sd"], make: normal },
    truncnormal: {
      parameters: ["mean", "sd", "low", "high"],
      unbounded: ["low", "high"],
      make: truncatedNormal,
    },
    lognormal: { parameters: ["mu", "sigma"], make: logNormal },
    triangular: { parameters: ["low", "mode", "high"], make: triangular },
    linspace: { parameters: ["first", "last", "n"], make: linspace },
    logspace: { parameters: ["first", "last", "n"], make: logspace },
    values: { parameters: ["a", "b"], takesMore: true, make: listed },
  }),
);

/** How a law is written, such as `uniform(low,high)`. */
export function formOf(name: string, { parameters, takesMore }: Family): string {
  return `${name}(${parameters.join(",")}${takesMore ? ",..." : ""})`;
}
