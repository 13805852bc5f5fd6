/** An exact fraction. The denominator is positive. */
export interface Rational {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

export const abs = (n: bigint): bigint => (n < 0n ? -n : n);

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) {
    const remainder = a % b;
    a = b;
    b = remainder;
  }
  return abs(a);
}

/**
 * Not reduced: a gcd costs more than the rest of a method's construction, and rounding does not
 * need it.
 */
export function fraction(numerator: bigint, denominator: bigint): Rational {
  return denominator < 0n
    ? { numerator: -numerator, denominator: -denominator }
    : { numerator, denominator };
}

export const ZERO = fraction(0n, 1n);

export function lowestTerms({ numerator, denominator }: Rational): Rational {
  const divisor = gcd(numerator, denominator);
  return fraction(numerator / divisor, denominator / divisor);
}

export function negate({ numerator, denominator }: Rational): Rational {
  return fraction(-numerator, denominator);
}

export function subtract(a: Rational, b: Rational): Rational {
  return fraction(
    a.numerator * b.denominator - b.numerator * a.denominator,
    a.denominator * b.denominator,
  );
}

/** Writes the fractions as integers over one denominator. */
export function overCommonDenominator(values: readonly Rational[]): {
  numerators: bigint[];
  denominator: bigint;
} {
  const denominator = values.reduce(
    (lcm, x) => (lcm / gcd(lcm, x.denominator)) * x.denominator,
    1n,
  );
  return {
    numerators: values.map((x) => x.numerator * (denominator / x.denominator)),
    denominator,
  };
}

/** The bits in a positive integer, rounded up to a multiple of four. */
const roughBitLength = (n: bigint): number => 4 * n.toString(16).length;

/**
 * The nearest f64. Dividing two converted integers would round three times, and overflow for long
 * ones.
 */
export function toNumber({ numerator, denominator }: Rational): number {
  if (numerator === 0n) return 0;
  const size = abs(numerator);
  const shift = 64 + roughBitLength(denominator) - roughBitLength(size);
  const top = shift >= 0 ? size << BigInt(shift) : size;
  const bottom = shift >= 0 ? denominator : denominator << BigInt(-shift);
  // The quotient has at least 60 bits. Its lowest records a remainder, so that a near tie is not
  // taken for a tie.
  const quotient = (top / bottom) | (top % bottom === 0n ? 0n : 1n);
  return (numerator < 0n ? -1 : 1) * Number(quotient) * 2 ** -shift;
}
