import type { Matrix } from "./eigenvalues.js";
import { FAMILY } from "./family.js";
import { blockStarter, estimateWeights, gbdf, type Method } from "./gbdf.js";
import type { Choice } from "./nodes.js";

/**
 * A method in the form that the back ends compute with. It is plain data, so that it can be sent to
 * a worker.
 *
 * A step leaves behind its end state and the divided differences d₁, d₂, … of its nodes, taken
 * newest first. That Newton form holds the same polynomial as a Nordsieck vector, and serves four
 * purposes: its first k terms give the next step's old points at any step size and the values
 * between nodes; its leading terms give the first guess; and the terms past k give the error
 * estimate.
 */
export interface Scheme {
  /** Position among the schemes of one run. */
  readonly index: number;
  readonly order: number;
  /**
   * A starter reads no history. It also evaluates f(t₀, y₀), as one more stage, and takes it as a
   * doubled node.
   */
  readonly starter: boolean;
  readonly stages: number;
  /** The stages, and the starter's extra one. */
  readonly evaluated: number;
  /** A step advances this many times h. */
  readonly advance: number;
  /** The abscissa of each evaluated stage, in units of h from the step's start. */
  readonly c: readonly number[];
  /**
   * The old points before the step's start, newest first. The start itself has no increment, and is
   * left out.
   */
  readonly past: readonly number[];
  /**
   * The Newton form's nodes, in units of h from the step's end: the stages backward, the start,
   * then the past.
   */
  readonly points: readonly number[];
  readonly gamma: number;
  /** The residual is G = D W + Dpast W_past − h f. */
  readonly D: Matrix;
  readonly Dpast: Matrix;
  /** A − γI. */
  readonly blend: Matrix;
  /**
   * With d = (d_{k+1}, d_{k+2}, …), each stage's local error is errorTwice θ²d + errorOnce θd. No
   * columns without an estimate.
   */
  readonly errorOnce: Matrix;
  readonly errorTwice: Matrix;
  /** The divided difference that bounds the error between nodes, and its factor. */
  readonly highDegree: number;
  readonly highDifferenceWeight: number;
  /**
   * That difference is zero wherever its derivative changes sign, so the next one counts too, times
   * this.
   */
  readonly nextDifferenceWeight: number;
}

/** The Newton basis polynomial of one degree, at x. */
function basis(points: readonly number[], degree: number, x: number): number {
  let product = 1;
  for (let j = 0; j < degree; j++) product *= x - points[j];
  return product;
}

/** Points in each h at which a basis polynomial is sampled for its largest size. */
const SAMPLES_PER_H = 16;

function largestOverStep(points: readonly number[], degree: number, advance: number): number {
  const samples = SAMPLES_PER_H * advance;
  let largest = 0;
  for (let i = 0; i < samples; i++) {
    const x = (-advance * (i + 0.5)) / samples;
    largest = Math.max(largest, Math.abs(basis(points, degree, x)));
  }
  return largest;
}

/**
 * The truncation error of each stage that one unit of each divided difference past the k-th stands
 * for.
 */
function truncation(method: Method, points: readonly number[], starter: boolean): Matrix {
  const { k, c, nodes } = method;
  const advance = c[c.length - 1];
  // The starter differentiates the polynomial through all its nodes, which misses the slope of the
  // next basis polynomial.
  if (starter) {
    const slopeAt = (x: number): number =>
      nodes.reduce((slope, node) => (node === x ? slope : slope * (x - node)), 1);
    return c.map((x) => [slopeAt(x)]);
  }
  const degrees = Array.from({ length: points.length - k - 1 }, (_, q) => k + 1 + q);
  const weights = estimateWeights(method);
  if (!weights) return c.map(() => []);
  const appliedToBasis = (row: readonly number[], degree: number): number =>
    row.reduce((sum, weight, j) => sum + weight * basis(points, degree, nodes[j] - advance), 0);
  return weights.map((row) => degrees.map((degree) => appliedToBasis(row, degree)));
}

function matrixProduct(left: Matrix, right: Matrix): Matrix {
  return left.map((row) =>
    right[0].map((_, q) => row.reduce((sum, a, j) => sum + a * right[j][q], 0)),
  );
}

function schemeOf(method: Method, index: number, starter: boolean): Scheme {
  const { k, r, l, c, gamma } = method;
  const advance = c[r - 1];
  const points = [...method.nodes].reverse().map((node) => node - advance);
  if (starter) points.push(-advance);
  const blend = method.A.map((row, i) => row.map((a, j) => (i === j ? a - gamma : a)));
  const tau = truncation(method, points, starter);
  // On stiff components f(t₀, y₀) magnifies any error in y₀, so the starter's undamped bound makes
  // do with one degree less.
  const highDegree = starter || points.length === k + 1 ? k : k + 1;
  const highDifferenceWeight = largestOverStep(points, highDegree, advance);
  return {
    index,
    order: k,
    starter,
    stages: r,
    evaluated: starter ? r + 1 : r,
    advance,
    c: starter ? [...c, 0] : c,
    past: method.nodes.slice(0, l - 1).reverse(),
    points,
    gamma,
    D: method.D.map((row) => row.slice(l)),
    Dpast: method.D.map((row) => row.slice(0, l - 1).reverse()),
    blend,
    errorOnce: tau.map((row) => row.map((value) => gamma * value)),
    errorTwice: matrixProduct(blend, tau),
    highDegree,
    highDifferenceWeight,
    nextDifferenceWeight:
      highDegree > k ? largestOverStep(points, highDegree + 1, advance) / highDifferenceWeight : 0,
  };
}

const cache = new Map<string, readonly Scheme[]>();

function cacheKey(lowestOrder: number, highestOrder: number, choice: Choice): string {
  return `${lowestOrder} ${highestOrder} ${choice}`;
}

/** Whether `schemesFor` has these already. */
export function hasSchemes(lowestOrder: number, highestOrder: number, choice: Choice): boolean {
  return cache.has(cacheKey(lowestOrder, highestOrder, choice));
}

/**
 * The schemes of one run: the starter of the lowest order, and then every method of the family from
 * there to the highest.
 */
export function schemesFor(
  lowestOrder: number,
  highestOrder: number,
  choice: Choice,
): readonly Scheme[] {
  const key = cacheKey(lowestOrder, highestOrder, choice);
  const known = cache.get(key);
  if (known) return known;
  const position = FAMILY.findIndex(({ k }) => k === highestOrder);
  const { k, r, l } = FAMILY[position];
  const lower =
    k === lowestOrder
      ? [schemeOf(blockStarter(k), 0, true)]
      : schemesFor(lowestOrder, FAMILY[position - 1].k, choice);
  const schemes = [...lower, schemeOf(gbdf(k, r, l, choice), lower.length, false)];
  cache.set(key, schemes);
  return schemes;
}

/** Names a list of schemes, for the caches of compiled code. */
export function schemesKey(schemes: readonly Scheme[]): string {
  return schemes.map((scheme) => scheme.c.join()).join(";");
}
