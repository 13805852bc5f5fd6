import { fraction, type Rational } from "./rational.js";

/**
 * How the auxiliary points are spaced: 1 for a geometric sequence, 2 for halving gaps and rational
 * coefficients.
 */
export type Choice = 1 | 2;

/**
 * Choice 1 is irrational. It is carried to this many binary places, far more than a rounding to f64
 * can see.
 */
export const WORKING_BITS = 192n;

/** Without auxiliary points the two choices are the same method. */
export const isIrrational = (r: number, l: number, choice: Choice): boolean =>
  choice === 1 && l < r;

/** The root in (0, 1] of z + z² + … + zⁿ = 1, times 2^WORKING_BITS, found one bit at a time. */
function geometricRatio(n: number): bigint {
  const one = 1n << WORKING_BITS;
  let root = 0n;
  for (let bit = one; bit > 0n; bit >>= 1n) {
    let sum = 0n;
    for (let power = 0; power < n; power++) sum = ((sum + one) * (root + bit)) >> WORKING_BITS;
    if (sum <= one) root += bit;
  }
  return root;
}

/** Integers in proportion to the n gaps ξ that divide the last unit of a step. */
function gaps(n: number, choice: Choice): bigint[] {
  if (choice === 2) return Array.from({ length: n }, (_, m) => 1n << BigInt(n - 1 - m));
  const ratio = geometricRatio(n);
  const sizes = [1n << WORKING_BITS];
  while (sizes.length < n) sizes.push((sizes[sizes.length - 1] * ratio) >> WORKING_BITS);
  return sizes;
}

/** The integers from `first` to `last`, as nodes. */
export function uniformNodes(first: number, last: number): Rational[] {
  return Array.from({ length: last - first + 1 }, (_, i) => fraction(BigInt(first + i), 1n));
}

/** The l old points 1−l … 0 and the r abscissae, in units of h. */
export function stepNodes(r: number, l: number, choice: Choice): Rational[] {
  const sizes = gaps(r - l + 1, choice);
  const unit = sizes.reduce((sum, size) => sum + size);
  const nodes = uniformNodes(1 - l, l - 1);
  let position = BigInt(l - 1) * unit;
  for (const size of sizes) {
    position += size;
    nodes.push(fraction(position, unit));
  }
  return nodes;
}
