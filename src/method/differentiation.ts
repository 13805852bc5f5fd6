import { fraction, overCommonDenominator, ZERO, type Rational } from "./rational.js";

/**
 * The weights that give, from values at the points x / unit, their interpolating polynomial's
 * derivative at point p.
 */
function derivativeWeights(x: readonly bigint[], unit: bigint, p: number): Rational[] {
  // Lagrange's form: products[j] is the product of x[j] − x[m] over all the other points.
  const products = x.map((xj) =>
    x.reduce((product, xm) => (xm === xj ? product : product * (xj - xm)), 1n),
  );
  const diagonal = x.reduce((sum, xm, m) => (m === p ? sum : sum + products[p] / (x[p] - xm)), 0n);
  return x.map((xj, j) =>
    j === p
      ? fraction(unit * diagonal, products[p])
      : fraction(unit * products[p], products[j] * (x[p] - xj)),
  );
}

/**
 * D: one row for each node after the l old ones, holding the order-k formula for h y' at that node.
 * A row uses k + 1 consecutive nodes, ν of them before its own, except where the ends of the block
 * force a shift.
 */
export function differentiationMatrix(
  nodes: readonly Rational[],
  l: number,
  k: number,
): Rational[][] {
  // The paper prints ⌈(k+2)/2⌉, which for odd k is one more than its own matrices use.
  const nu = Math.floor(k / 2) + 1;
  const { numerators, denominator } = overCommonDenominator(nodes);
  return nodes.slice(l).map((_, i) => {
    const own = l + i;
    const start = Math.max(0, Math.min(own - nu, nodes.length - k - 1));
    const stencil = numerators.slice(start, start + k + 1);
    const weights = derivativeWeights(stencil, denominator, own - start);
    return nodes.map((_, j) => weights[j - start] ?? ZERO);
  });
}
