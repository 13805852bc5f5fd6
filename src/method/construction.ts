import { differentiationMatrix } from "./differentiation.js";
import { solveExactly } from "./solve-exactly.js";
import { isIrrational, WORKING_BITS, type Choice } from "./nodes.js";
import { fraction, lowestTerms, negate, ZERO, type Rational } from "./rational.js";

/**
 * A method's coefficients before they are rounded: exact for choice 2, and good to about
 * WORKING_BITS for choice 1.
 */
export interface Unrounded {
  readonly D: readonly (readonly Rational[])[];
  readonly A: readonly (readonly Rational[])[];
  readonly U: readonly (readonly Rational[])[];
}

/**
 * Choice 1's nodes are approximate already, so the thousands of bits in its weights would only slow
 * the elimination.
 */
function truncate({ numerator, denominator }: Rational): Rational {
  return fraction((numerator << WORKING_BITS) / denominator, 1n << WORKING_BITS);
}

/**
 * Derives D, A = D_new⁻¹ and U = −A D_old for order k on these nodes, of which the first l are old.
 */
export function construct(
  nodes: readonly Rational[],
  l: number,
  k: number,
  choice: Choice,
): Unrounded {
  const r = nodes.length - l;
  const D = differentiationMatrix(nodes, l, k);
  // The rows of [D_new | I | −D_old], whose solution is [A | −A D_old].
  const system = D.map((weights, i) => {
    const row = weights.map(isIrrational(r, l, choice) ? truncate : lowestTerms);
    const identity = D.map((_, j) => fraction(i === j ? 1n : 0n, 1n));
    return [...row.slice(l), ...identity, ...row.slice(0, l).map(negate)];
  });
  const solution = solveExactly(system);
  if (!solution)
    throw new RangeError(`The formulae of (${k}, ${r}, ${l}) do not determine the new stages.`);
  // The next step does not read the auxiliary stages, which lie just before the last one.
  const auxiliary = new Array<Rational>(r - l).fill(ZERO);
  return {
    D,
    A: solution.map((row) => row.slice(0, r)),
    U: solution.map((row) => [...row.slice(r, -1), ...auxiliary, ...row.slice(-1)]),
  };
}
