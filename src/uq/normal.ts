// The standard normal distribution. Small probabilities keep their relative accuracy.

/**
 * Nearer the middle than this a series is used, and beyond it a continued fraction. The series
 * loses digits in the tails, and the fraction needs many terms near the middle.
 */
const TAIL_START = 2;

/** Each step of Halley's method triples the correct digits, and the first guess has three. */
const HALLEY_STEPS = 2;

/**
 * A move of Morris's method can land on a probability of exactly 0, and an input must be finite.
 * Stored studies were sampled with this value.
 */
const QUANTILE_AT_ZERO = -100 * Math.SQRT2;

const density = (x: number): number => Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);

/**
 * The probability between 0 and x, over the density at x: x + x³/3 + x⁵/(3·5) + ...
 * (Abramowitz and Stegun, 26.2.11).
 */
function middleRatio(x: number): number {
  let sum = x;
  let term = x;
  for (let odd = 3; Math.abs(term) > Number.EPSILON * Math.abs(sum); odd += 2) {
    term *= (x * x) / odd;
    sum += term;
  }
  return sum;
}

/**
 * The probability above x, over the density at x: 1/(x + 1/(x + 2/(x + 3/(x + ...))))
 * (Abramowitz and Stegun, 26.2.14).
 */
function tailRatio(x: number): number {
  // The error after n terms falls like exp(-2x√n), so this many leave only rounding.
  const terms = Math.ceil(12 + 450 / (x * x));
  let denominator = x;
  for (let n = terms; n > 0; n--) denominator = x + n / denominator;
  return 1 / denominator;
}

/** Good to 4.5e-4, for p up to a half (Abramowitz and Stegun, 26.2.23). */
function guessQuantile(p: number): number {
  const t = Math.sqrt(-2 * Math.log(p));
  const numerator = 2.515517 + t * (0.802853 + t * 0.010328);
  const denominator = 1 + t * (1.432788 + t * (0.189269 + t * 0.001308));
  return numerator / denominator - t;
}

/** The value below which lies a probability p. */
export function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  if (p === 0.5) return 0;
  if (p === 0) return QUANTILE_AT_ZERO;
  let x = guessQuantile(p);
  for (let step = 0; step < HALLEY_STEPS; step++) {
    // (normalCdf(x) - p) / density(x), arranged so that no digits are lost to the half.
    const newtonStep =
      x < -TAIL_START ? tailRatio(-x) - p / density(x) : middleRatio(x) + (0.5 - p) / density(x);
    x -= newtonStep / (1 + 0.5 * x * newtonStep);
  }
  return x;
}

/** The probability of a value below x. */
export function normalCdf(x: number): number {
  if (Math.abs(x) <= TAIL_START) return 0.5 + density(x) * middleRatio(x);
  const tail = density(x) * tailRatio(Math.abs(x));
  return x < 0 ? tail : 1 - tail;
}
