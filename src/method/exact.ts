import { construct } from "./construction.js";
import { unroundedNodes, type Method } from "./gbdf.js";
import { isIrrational } from "./nodes.js";
import { lowestTerms, type Rational } from "./rational.js";

/** The fields of a Method with the same names, as fractions in lowest terms. */
export interface ExactCoefficients {
  readonly c: readonly Rational[];
  readonly D: readonly (readonly Rational[])[];
  readonly A: readonly (readonly Rational[])[];
  readonly U: readonly (readonly Rational[])[];
}

/**
 * A method's coefficients before they were rounded.
 *
 * @throws RangeError if they are irrational, as they are when choice 1 places any auxiliary point.
 */
export function exactCoefficients(method: Method): ExactCoefficients {
  const nodes = unroundedNodes(method);
  const { k, r, l, choice } = method;
  if (isIrrational(r, l, choice)) {
    throw new RangeError(
      `With choice 1 the coefficients of (${k}, ${r}, ${l}) are irrational. ` +
        "Choice 2 has exact ones.",
    );
  }
  const { D, A, U } = construct(nodes, l, k, choice);
  const reduced = (row: readonly Rational[]): Rational[] => row.map(lowestTerms);
  return { c: reduced(nodes.slice(l)), D: D.map(reduced), A: A.map(reduced), U: U.map(reduced) };
}
