// On y' = λy, with q = hλ, a step is (D_new − qI) Y = −D_old y_old, and y_old is l of the stages of
// the step before.
import { complex, minus, modulus, over, plus, scale, times, type Complex } from "./complex.js";
import { eigenvalues } from "./eigenvalues.js";
import type { Method } from "./gbdf.js";

/** The stages that become the next step's old points: all but the auxiliary ones. */
function carriedStages({ r, l }: Method): number[] {
  return Array.from({ length: l }, (_, j) => (j < l - 1 ? j : r - 1));
}

/** Solves M X = B in place, given the rows of [M | B]. Returns undefined if M is singular. */
function solve(rows: Complex[][]): Complex[][] | undefined {
  for (let p = 0; p < rows.length; p++) {
    for (let i = p + 1; i < rows.length; i++) {
      if (modulus(rows[i][p]) > modulus(rows[p][p])) [rows[p], rows[i]] = [rows[i], rows[p]];
    }
    const pivot = rows[p][p];
    if (modulus(pivot) === 0) return undefined;
    const unit = rows[p].map((entry) => over(entry, pivot));
    rows.forEach((row, i) => {
      rows[i] = i === p ? unit : row.map((entry, j) => minus(entry, times(row[p], unit[j])));
    });
  }
  return rows.map((row) => row.slice(rows.length));
}

/**
 * R(q): the factor by which a step multiplies the solution of y' = λy in the long run, where q =
 * hλ. It is the eigenvalue of (I − qA)⁻¹U of largest modulus. The stability region is |R(q)| < 1,
 * and R is infinite at a pole.
 */
export function stabilityFunction(method: Method, q: Complex | number): Complex {
  const point = typeof q === "number" ? complex(q) : q;
  if (!Number.isFinite(point.re) || !Number.isFinite(point.im)) {
    throw new RangeError("q must be a finite number, or { re, im } with both parts finite.");
  }
  const { D, l } = method;
  // The rows of [D_new − qI | −D_old].
  const system = D.map((row, i) => {
    const onStages = row.slice(l).map((weight) => complex(weight));
    onStages[i] = minus(onStages[i], point);
    const onOldPoints = row.slice(0, l).map((weight) => complex(-weight));
    return [...onStages, ...onOldPoints];
  });
  const stages = solve(system);
  if (!stages) return complex(Infinity);
  const stepMatrix = carriedStages(method).map((i) => stages[i]);
  return eigenvalues(stepMatrix).reduce((a, b) => (modulus(b) > modulus(a) ? b : a));
}

/** The r values of q at which a step multiplies some solution by exp(i angle). */
function locusPoints(method: Method, angle: number): Complex[] {
  const { D, l } = method;
  const stepBack = complex(Math.cos(angle), -Math.sin(angle));
  const matrix = D.map((row) => row.slice(l).map((weight) => complex(weight)));
  carriedStages(method).forEach((stage, j) => {
    for (const [i, row] of matrix.entries())
      row[stage] = plus(row[stage], scale(stepBack, D[i][j]));
  });
  return eigenvalues(matrix);
}

/**
 * For each of `from`, the index of its own partner in `to`. The closest pairs are settled first.
 */
function pairUp(from: readonly Complex[], to: readonly Complex[]): number[] {
  const pairs = from.flatMap((a, i) =>
    to.map((b, j) => ({ i, j, distance: modulus(minus(a, b)) })),
  );
  const partners = from.map(() => -1);
  for (const { i, j } of pairs.sort((a, b) => a.distance - b.distance)) {
    if (partners[i] < 0 && !partners.includes(j)) partners[i] = j;
  }
  return partners;
}

/**
 * The boundary locus: every q at which (I − qA)⁻¹U has an eigenvalue on the unit circle. It
 * contains the boundary of the stability region. The result is a list of closed curves, each ending
 * with its first point, ready to draw.
 *
 * @param samples How many points of the unit circle to take. Each gives r points of the locus.
 */
export function boundaryLocus(method: Method, samples = 256): Complex[][] {
  if (!Number.isInteger(samples) || samples < 1)
    throw new RangeError(`samples must be a positive integer, not ${samples}.`);
  const layers = Array.from({ length: samples }, (_, n) =>
    locusPoints(method, (2 * Math.PI * n) / samples),
  );
  const successors = layers.map((layer, n) => pairUp(layer, layers[(n + 1) % samples]));

  // One turn of the circle may carry a branch to the start of another, so a curve can take several
  // turns to close.
  const unvisited = new Set(layers[0].keys());
  const curves: Complex[][] = [];
  for (const start of unvisited) {
    const curve: Complex[] = [];
    let branch = start;
    while (unvisited.has(branch)) {
      unvisited.delete(branch);
      layers.forEach((layer, n) => {
        curve.push(layer[branch]);
        branch = successors[n][branch];
      });
    }
    curves.push([...curve, curve[0]]);
  }
  return curves;
}
