import { optimalConvergence, type Convergence } from "./convergence.js";
import { differentiationMatrix } from "./differentiation.js";
import type { Matrix } from "./eigenvalues.js";
import { construct } from "./construction.js";
import type { Triple } from "./family.js";
import { stepNodes, uniformNodes, type Choice } from "./nodes.js";
import { subtract, toNumber, type Rational } from "./rational.js";

/**
 * A step solves Y = h A f(Y) + U Y_previous, or equally D (y_old, Y) = h f(Y), and advances t by h
 * times the last c.
 */
export interface Method extends Triple, Convergence {
  readonly choice: Choice;
  /** The r abscissae, in units of h. */
  readonly c: readonly number[];
  /** The l old points 1−l … 0, and then c. */
  readonly nodes: readonly number[];
  /** r × (l + r). Row i gives h y' at c[i] from the values at the nodes. */
  readonly D: Matrix;
  /** r × r. */
  readonly A: Matrix;
  /** r × r, with zero columns at the stages that the next step does not read. */
  readonly U: Matrix;
}

const methods = new Map<string, Method>();
const exactNodes = new WeakMap<Method, readonly Rational[]>();

// Frozen, because every caller shares one copy with the solver.
const roundRow = (row: readonly Rational[]): readonly number[] => Object.freeze(row.map(toNumber));
const roundRows = (rows: readonly (readonly Rational[])[]): Matrix =>
  Object.freeze(rows.map(roundRow));

/** The method of order k on the nodes that `makeNodes` gives, derived once for each key. */
function memoised(
  key: string,
  k: number,
  l: number,
  choice: Choice,
  makeNodes: () => Rational[],
): Method {
  const known = methods.get(key);
  if (known) return known;
  const nodes = makeNodes();
  const exact = construct(nodes, l, k, choice);
  const c = roundRow(nodes.slice(l));
  const A = roundRows(exact.A);
  const method = Object.freeze({
    k,
    r: c.length,
    l,
    choice,
    c,
    nodes: roundRow(nodes),
    D: roundRows(exact.D),
    A,
    U: roundRows(exact.U),
    ...optimalConvergence(A),
  });
  methods.set(key, method);
  exactNodes.set(method, nodes);
  return method;
}

function checkTriple(k: number, r: number, l: number): void {
  const refuse = (reason: string): never => {
    throw new RangeError(`(k, r, l) = (${k}, ${r}, ${l}) is not a GBDF method: ${reason}.`);
  };
  if (![k, r, l].every((n) => Number.isInteger(n) && n >= 1))
    refuse("all three must be positive integers");
  if (l > r)
    refuse("the l old points come from the r stages of the step before, so l must not exceed r");
  if (l + r <= k) refuse(`order ${k} needs ${k + 1} nodes, and l + r is only ${l + r}`);
}

/**
 * The GBDF method of order k with r stages, of which r − l are auxiliary points. A step advances l
 * h. Every coefficient is derived in integer arithmetic and rounded once. Not every triple is
 * stable; those in FAMILY are.
 *
 * @throws RangeError unless k, r and l are positive integers with l ≤ r and k < l + r.
 */
export function gbdf(k: number, r: number, l: number, choice: Choice = 2): Method {
  checkTriple(k, r, l);
  if (choice !== 1 && choice !== 2)
    throw new RangeError(`The choice of auxiliary points must be 1 or 2, not ${choice}.`);
  return memoised(`${k} ${r} ${l} ${choice}`, k, l, choice, () => stepNodes(r, l, choice));
}

/**
 * The block GBDF of order k, which needs only y₀. It has k stages at c = 1 … k, so it advances k h.
 */
export function blockStarter(k: number): Method {
  if (!Number.isInteger(k) || k < 1)
    throw new RangeError(`A starter's order must be a positive integer, not ${k}.`);
  return memoised(`starter ${k}`, k, 1, 2, () => uniformNodes(0, k));
}

/** The nodes of a method from `gbdf` or `blockStarter`, before rounding. */
export function unroundedNodes(method: Method): readonly Rational[] {
  const nodes = exactNodes.get(method);
  if (!nodes)
    throw new TypeError("Expected a method returned by gbdf or blockStarter, not a copy of one.");
  return nodes;
}

/**
 * D_{k+1} − D_k, which turns the values at the nodes into the truncation error of each stage.
 * Undefined when there are too few nodes for order k + 1, as in (3, 2, 2) and the starters.
 */
export function estimateWeights(method: Method): Matrix | undefined {
  const { k, r, l } = method;
  if (l + r < k + 2) return undefined;
  const nodes = unroundedNodes(method);
  const own = differentiationMatrix(nodes, l, k);
  const higher = differentiationMatrix(nodes, l, k + 1);
  return roundRows(higher.map((row, i) => row.map((weight, j) => subtract(weight, own[i][j]))));
}
