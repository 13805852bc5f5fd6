import { FAMILY } from "./family.js";
import { blockStarter, estimateWeights, gbdf, type Method } from "./gbdf.js";

type Rows = readonly (readonly number[])[];

/**
 * A method in the form that the back ends compute with. It is plain data, so that it can be sent to a worker.
 *
 * A step leaves behind its end state and the divided differences d₁, d₂, … of its nodes, taken newest first. That
 * Newton form holds the same polynomial as a Nordsieck vector, and serves four purposes: its first k terms give the next
 * step's old points at any step size and the values between nodes; its leading terms give the first guess; and the
 * terms past k give the error estimate.
 */
export interface Scheme {
  /** Position among the schemes of one run. */
  readonly index: number;
  readonly order: number;
  /** A starter reads no history. It also evaluates f(t₀, y₀), as one more stage, and takes it as a doubled node. */
  readonly starter: boolean;
  readonly stages: number;
  /** The stages, and the starter's extra one. */
  readonly evaluated: number;
  /** A step advances this many times h. */
  readonly advance: number;
  /** The abscissa of each evaluated stage, in units of h from the step's start. */
  readonly c: readonly number[];
  /** The old points before the step's start, newest first. The start itself has no increment, and is left out. */
  readonly past: readonly number[];
  /** The Newton form's nodes, in units of h from the step's end: the stages backward, the start, then the past. */
  readonly points: readonly number[];
  readonly gamma: number;
  /** The residual is G = D W + Dpast W_past − h f. */
  readonly D: Rows;
  readonly Dpast: Rows;
  /** A − γI. */
  readonly blend: Rows;
  /** With d = (d_{k+1}, d_{k+2}, …), each stage's local error is errorTwice θ²d + errorOnce θd. No columns without an estimate. */
  readonly errorOnce: Rows;
  readonly errorTwice: Rows;
  /** The divided difference that bounds the error between nodes, and its factor. */
  readonly highDegree: number;
  readonly highDifferenceWeight: number;
  /** That difference is zero wherever its derivative changes sign, so the next one counts too, times this. */
  readonly nextDifferenceWeight: number;
}

/** The Newton basis polynomial of one degree, at x. */
function basis(points: readonly number[], degree: number, x: number): number {
  let product = 1;
  for (let j = 0; j < degree; j++) product *= x - points[j];
  return product;
}

function largestOverStep(points: readonly number[], degree: number, advance: number): number {
  const samples = 16 * advance;
  return Math.max(
    ...Array.from({ length: samples }, (_, i) =>
      Math.abs(basis(points, degree, (-advance * (i + 0.5)) / samples)),
    ),
  );
}

/** The truncation error of each stage that one unit of each divided difference past the k-th stands for. */
function truncation(method: Method, points: readonly number[], starter: boolean): Rows {
  const { k, c, nodes } = method;
  const advance = c[c.length - 1];
  // The starter differentiates the polynomial through all its nodes, which misses the slope of the next basis polynomial.
  if (starter)
    return c.map((x) => [
      nodes.reduce((slope, node) => (node === x ? slope : slope * (x - node)), 1),
    ]);
  const degrees = Array.from({ length: points.length - k - 1 }, (_, q) => k + 1 + q);
  const weights = estimateWeights(method);
  if (!weights) return c.map(() => []);
  return weights.map((row) =>
    degrees.map((degree) =>
      row.reduce((sum, weight, j) => sum + weight * basis(points, degree, nodes[j] - advance), 0),
    ),
  );
}

function schemeOf(method: Method, index: number, starter: boolean): Scheme {
  const { k, r, l, c, gamma } = method;
  const advance = c[r - 1];
  const points = [...method.nodes].reverse().map((node) => node - advance);
  if (starter) points.push(-advance);
  const blend = method.A.map((row, i) => row.map((a, j) => (i === j ? a - gamma : a)));
  const tau = truncation(method, points, starter);
  // On stiff components f(t₀, y₀) magnifies any error in y₀, so the starter's undamped bound makes do with one degree less.
  const roughDegree = starter || points.length === k + 1 ? k : k + 1;
  const roughFactor = largestOverStep(points, roughDegree, advance);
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
    errorTwice: blend.map((row) =>
      tau[0].map((_, q) => row.reduce((sum, a, j) => sum + a * tau[j][q], 0)),
    ),
    highDegree: roughDegree,
    highDifferenceWeight: roughFactor,
    nextDifferenceWeight:
      roughDegree > k ? largestOverStep(points, roughDegree + 1, advance) / roughFactor : 0,
  };
}

const made = new Map<string, readonly Scheme[]>();

/** Whether `schemesFor` has these already. */
export function hasSchemes(lowestOrder: number, highestOrder: number, choice: 1 | 2): boolean {
  return made.has(`${lowestOrder} ${highestOrder} ${choice}`);
}

/** The schemes of one run: the starter of the lowest order, and then every method of the family from there to the highest. */
export function schemesFor(
  lowestOrder: number,
  highestOrder: number,
  choice: 1 | 2,
): readonly Scheme[] {
  const key = `${lowestOrder} ${highestOrder} ${choice}`;
  if (!made.has(key)) {
    const position = FAMILY.findIndex(({ k }) => k === highestOrder);
    const { k, r, l } = FAMILY[position];
    const lower =
      k === lowestOrder
        ? [schemeOf(blockStarter(k), 0, true)]
        : schemesFor(lowestOrder, FAMILY[position - 1].k, choice);
    made.set(key, [...lower, schemeOf(gbdf(k, r, l, choice), lower.length, false)]);
  }
  return made.get(key) as readonly Scheme[];
}

/** Names a list of schemes, for the caches of compiled code. */
export function schemesKey(schemes: readonly Scheme[]): string {
  return schemes.map((scheme) => scheme.c.join()).join(";");
}
