// Correlated inputs, by a Gaussian copula: each keeps its own law, and their normal scores have
// the correlations that are given.
import { checkObject } from "../model/check.js";
import { InputError, show, suggestion } from "../model/errors.js";
import { normalCdf, normalQuantile } from "./normal.js";
import type { Coordinate } from "./samplers.js";
import type { Varied } from "./vary.js";

export interface Correlation {
  readonly pair: readonly [string, string];
  readonly value: number;
}

/** Turns independent coordinates, one for each input with a distribution, into correlated ones. */
export type Copula = (independent: readonly Coordinate[]) => Coordinate[];

/** A pivot below this is rounding error, and the matrix singular. */
const LEAST_PIVOT = 1e-12;
/** Probabilities keep so far from 0 and 1, where a quantile is infinite. */
const EDGE = 2 ** -53;

function checkPair(
  key: string,
  varied: readonly Varied[],
  initials: ReadonlyMap<string, string>,
): Correlation["pair"] {
  const place = `correlate.${key}`;
  const pair = key.split(",").map((name) => initials.get(name.trim()) ?? name.trim());
  if (pair.length !== 2 || pair[0] === pair[1])
    throw new InputError(place, 'must name two different inputs, such as "a,b".');
  const names = varied.map(({ name }) => name);
  for (const name of pair) {
    const input = varied[names.indexOf(name)];
    if (!input)
      throw new InputError(
        place,
        `${show(name)} is not an input that varies.${suggestion(name, names)}`,
      );
    if (input.points !== undefined)
      throw new InputError(
        place,
        `${show(name)} is on a grid, but only distributions can be correlated.`,
      );
  }
  const [first, second] = names.filter((name) => pair.includes(name));
  return [first, second];
}

/** Each pair is in the order of `varied`. `initials` has the inputs that other names stand for. */
export function checkCorrelations(
  given: unknown,
  varied: readonly Varied[],
  initials: ReadonlyMap<string, string>,
): Correlation[] {
  const seen = new Set<string>();
  return Object.entries(checkObject(given ?? {}, "correlate")).map(([key, value]) => {
    const place = `correlate.${key}`;
    const pair = checkPair(key, varied, initials);
    if (typeof value !== "number" || !(Math.abs(value) < 1))
      throw new InputError(
        place,
        `must be a number between -1 and 1, but is ${show(value)}. ` +
          "If one input follows from the other, write that in the model.",
      );
    if (seen.has(String(pair))) throw new InputError(place, "this pair is given twice.");
    seen.add(String(pair));
    return { pair, value };
  });
}

/** Cholesky's L for some inputs, row by row. Nothing if their matrix is not positive definite. */
function factorOf(
  names: readonly string[],
  correlations: readonly Correlation[],
): number[][] | undefined {
  const byPair = new Map(correlations.map(({ pair, value }) => [String(pair), value]));
  const L: number[][] = [];
  for (const name of names) {
    const row: number[] = [];
    for (const [j, above] of L.entries()) {
      const given = byPair.get(String([names[j], name])) ?? 0;
      row.push(row.reduce((rest, entry, k) => rest - entry * above[k], given) / above[j]);
    }
    const pivot = row.reduce((rest, entry) => rest - entry * entry, 1);
    if (pivot < LEAST_PIVOT) return undefined;
    L.push([...row, Math.sqrt(pivot)]);
  }
  return L;
}

/** Names a set of inputs whose correlations conflict, and of which none can be left out. */
function conflictAmong(names: readonly string[], correlations: readonly Correlation[]): InputError {
  let atFault = names;
  for (const name of names) {
    const others = atFault.filter((other) => other !== name);
    if (!factorOf(others, correlations)) atFault = others;
  }
  return new InputError(
    "correlate",
    `no inputs can have the correlations that are given among ${atFault.join(", ")}: ` +
      "their matrix is not positive definite. A pair that is not given has the correlation 0.",
  );
}

/** `inputs` are the names of those with a distribution, in the order of their coordinates. */
export function copulaOf(inputs: readonly string[], correlations: readonly Correlation[]): Copula {
  const correlated = new Set(correlations.flatMap(({ pair }) => pair));
  const names = inputs.filter((name) => correlated.has(name));
  const L = factorOf(names, correlations);
  if (!L) throw conflictAmong(names, correlations);
  return (independent) =>
    inputs.map((name, i): Coordinate => {
      if (!correlated.has(name)) return independent[i];
      const terms = L[names.indexOf(name)]
        .map((weight, j) => ({ weight, coordinate: independent[inputs.indexOf(names[j])] }))
        .filter(({ weight }) => weight !== 0);
      return (sample) => {
        let score = 0;
        for (const { weight, coordinate } of terms)
          score += weight * normalQuantile(coordinate(sample));
        return Math.min(Math.max(normalCdf(score), EDGE), 1 - EDGE);
      };
    });
}

/** Sobol's and Morris's indices take each input, or group, to be independent of the others. */
export function checkIndependent(
  correlations: readonly Correlation[],
  groups: ReadonlyMap<string, string>,
): void {
  for (const { pair } of correlations) {
    const [first, second] = pair.map((name) => groups.get(name));
    if (first !== undefined && first === second) continue;
    throw new InputError(
      `correlate.${pair.join()}`,
      "sensitivity indices need independent inputs. Put these two in one group, " +
        "which then gets one set of indices, or leave their correlation out.",
    );
  }
}
