// Power series in one variable u, with numbers as coefficients, and perhaps with negative powers.

/** The sum of `coefficients[n]` · u^(`lowest` + n). The powers past those are not known. */
export interface Series {
  readonly lowest: number;
  readonly coefficients: readonly number[];
}

const TERMS = 28;
/** A sum that is below this share of its terms is their rounding. */
const CANCELLED = 1e-13;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const odd = (n: number): number => n % 2;
const even = (n: number): number => 1 - odd(n);
/** The signs + + − − + + of the series of sine and cosine. */
const alternating = (n: number): number => (-1) ** Math.floor(n / 2);

function endOf({ lowest, coefficients }: Series): number {
  return lowest + coefficients.length;
}

/** With no zeros in front, so that `lowest` is the order of its zero or pole. */
function seriesFrom(lowest: number, end: number, coefficient: (power: number) => number): Series {
  const all = Array.from({ length: end - lowest }, (_, n) => coefficient(lowest + n));
  const first = all.findIndex((value) => value !== 0);
  const zeros = first < 0 ? all.length : first;
  return { lowest: lowest + zeros, coefficients: all.slice(zeros) };
}

export function coefficientOf({ lowest, coefficients }: Series, power: number): number {
  return coefficients[power - lowest] ?? 0;
}

/** `factor` · u^`power`. */
export function monomial(factor: number, power = 0): Series {
  return seriesFrom(power, power + TERMS, (n) => (n === power ? factor : 0));
}

/** a + sign · b. */
export function plus(a: Series, b: Series, sign = 1): Series {
  return seriesFrom(Math.min(a.lowest, b.lowest), Math.min(endOf(a), endOf(b)), (power) => {
    const first = coefficientOf(a, power);
    const sum = first + sign * coefficientOf(b, power);
    return Math.abs(sum) <= CANCELLED * Math.abs(first) ? 0 : sum;
  });
}

export function times(a: Series, b: Series): Series {
  const end = Math.min(endOf(a) + b.lowest, endOf(b) + a.lowest);
  return seriesFrom(a.lowest + b.lowest, end, (power) =>
    a.coefficients.reduce((sum, own, n) => sum + own * coefficientOf(b, power - a.lowest - n), 0),
  );
}

export function inverse({ lowest, coefficients }: Series): Series {
  const found: number[] = [];
  for (const n of coefficients.keys()) {
    const soFar = found.reduce((sum, value, i) => sum + value * coefficients[n - i], 0);
    found.push((Number(n === 0) - soFar) / coefficients[0]);
  }
  return { lowest: -lowest, coefficients: found };
}

/** f(g(u)), for an f with no pole and a g that vanishes with u. */
export function composed(f: Series, g: Series): Series {
  const [slope, ...others] = g.coefficients;
  if (g.lowest === 1 && others.every((value) => value === 0))
    return seriesFrom(0, Math.min(TERMS, endOf(g)), (n) => coefficientOf(f, n) * slope ** n);
  let sum = monomial(0);
  for (let power = TERMS - 1; power >= 0; power--)
    sum = plus(times(sum, g), monomial(coefficientOf(f, power)));
  return sum;
}

const taylor = (coefficient: (power: number) => number): Series =>
  seriesFrom(0, TERMS, coefficient);

const SINE = taylor((n) => (odd(n) * alternating(n)) / factorial(n));
const COSINE = taylor((n) => (even(n) * alternating(n)) / factorial(n));
const SINH = taylor((n) => odd(n) / factorial(n));
const COSH = taylor((n) => even(n) / factorial(n));

/** The series of functions of u. */
export const AT_ZERO = {
  exp: taylor((n) => 1 / factorial(n)),
  sin: SINE,
  cos: COSINE,
  tan: times(SINE, inverse(COSINE)),
  tanh: times(SINH, inverse(COSH)),
  atan: taylor((n) => (odd(n) ? alternating(n) / n : 0)),
} as const;

export const LOG_OF_ONE_PLUS = taylor((n) => (n === 0 ? 0 : -((-1) ** n) / n));

export function powerOfOnePlus(exponent: number): Series {
  const binomial = (n: number): number =>
    n === 0 ? 1 : (binomial(n - 1) * (exponent + 1 - n)) / n;
  return taylor(binomial);
}
