// Random stiff systems. Members of one family share a structure, and so its compiled kernels, but
// none of its numbers.
import { Matrix, inverse } from "ml-matrix";
import type { ModelSpec } from "../../src/index.js";
import { range, type Random } from "../support/numbers.js";

export interface Family {
  readonly name: string;
  readonly spec: ModelSpec;
  readonly members: Record<string, number[]>;
  /** The values at SAVE_AT, member by member, where there is a formula for them. */
  readonly exact?: number[][];
}

export const SAVE_AT = [1e-4, 1e-2, 1, 100];

const named = <T>(prefix: string, values: readonly T[]): Record<string, T> =>
  Object.fromEntries(values.map((value, i) => [`${prefix}${i}`, value]));
const columnsOf = (rows: readonly Record<string, number>[]) =>
  Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));
const twelveDecades = (random: Random) => random.decades(-4, 8);

/**
 * Reactions of first and second order that conserve mass, so that nothing can blow up. A third of
 * the species start at zero.
 */
export function network(random: Random, species: number, count: number): Family {
  const masses = range(species).map(() => 1 + random.below(3));
  const side = () =>
    range(1 + random.below(2))
      .map(() => random.below(species))
      .sort();
  const massOf = (molecules: number[]) => molecules.reduce((sum, i) => sum + masses[i], 0);
  const reactions: { rate: string; change: Record<string, number> }[] = [];
  while (reactions.length < 2 * species) {
    const [from, to] = [side(), side()];
    if (massOf(from) !== massOf(to) || from.join() === to.join()) continue;
    const change = range(species).map(
      (i) => to.filter((j) => j === i).length - from.filter((j) => j === i).length,
    );
    const rate = [`k${reactions.length}`, ...from.map((i) => `y${i}`)].join("*");
    reactions.push({
      rate,
      change: Object.fromEntries(
        Object.entries(named("y", change)).filter(([, amount]) => amount !== 0),
      ),
    });
  }
  const member = () => ({
    ...named(
      "k",
      reactions.map(() => twelveDecades(random)),
    ),
    ...named(
      "y",
      masses.map(() => (random.below(3) === 0 ? 0 : random.decades(-3, 0))),
    ),
  });
  const spec = {
    parameters: named(
      "k",
      reactions.map(() => 0),
    ),
    states: named(
      "y",
      masses.map(() => 0),
    ),
    reactions,
  };
  return { name: `a network of ${species}`, spec, members: columnsOf(range(count).map(member)) };
}

/** y' = J y, with the solution V exp(Λt) V⁻¹ y₀. */
interface Linear {
  readonly J: Matrix;
  readonly V: Matrix;
  exponential(t: number): Matrix;
}

function linearFamily(name: string, random: Random, systems: readonly Linear[]): Family {
  const m = systems[0].J.rows;
  const starts = systems.map(() => range(m).map(() => random.between(0, 1)));
  const entries = range(m * m).filter((n) => systems[0].J.to1DArray()[n] !== 0);
  const derivatives = range(m).map((i) =>
    entries
      .flatMap((n, index) => (Math.floor(n / m) === i ? [`a${index}*y${n % m}`] : []))
      .join(" + "),
  );
  return {
    name: `${name} of ${m}`,
    spec: {
      parameters: named(
        "a",
        entries.map(() => 0),
      ),
      states: named(
        "y",
        range(m).map(() => 0),
      ),
      derivatives: named("y", derivatives),
    },
    members: columnsOf(
      systems.map(({ J }, member) => ({
        ...named(
          "a",
          entries.map((n) => J.to1DArray()[n]),
        ),
        ...named("y", starts[member]),
      })),
    ),
    exact: systems.map(({ V, exponential }, member) =>
      SAVE_AT.flatMap((t) =>
        V.mmul(exponential(t))
          .mmul(inverse(V))
          .mmul(Matrix.columnVector(starts[member]))
          .to1DArray(),
      ),
    ),
  };
}

/** Each species decays into the next. */
export function chain(random: Random, m: number, count: number): Family {
  const system = (): Linear => {
    const k = range(m).map(() => twelveDecades(random));
    const [J, V] = [Matrix.diag(k).neg(), Matrix.eye(m)];
    for (let i = 1; i < m; i++) {
      J.set(i, i - 1, k[i - 1]);
      for (let j = 0; j < i; j++) V.set(i, j, (V.get(i - 1, j) * k[i - 1]) / (k[i] - k[j]));
    }
    return { J, V, exponential: (t) => Matrix.diag(k.map((rate) => Math.exp(-rate * t))) };
  };
  return linearFamily("a chain", random, range(count).map(system));
}

/**
 * Damped rotations, mixed so that every state holds fast and slow modes. The fastest rate is from
 * 10 to 1e6.
 */
export function mixedModes(random: Random, m: number, count: number): Family {
  const blocks = (parts: readonly (readonly [number, number])[]): Matrix =>
    parts.reduce<Matrix>(
      (matrix, [real, imaginary], n) =>
        matrix.setSubMatrix(
          [
            [real, -imaginary],
            [imaginary, real],
          ],
          2 * n,
          2 * n,
        ),
      new Matrix(m, m),
    );
  const system = (): Linear => {
    const fastest = random.between(1, 6);
    const modes = range(m / 2)
      .map((n) => (n === 0 ? 10 ** fastest : random.decades(-3, fastest)))
      .map((rate) => [-rate, rate * random.between(0, 3)] as const);
    const V = Matrix.eye(m).add(
      Matrix.rand(m, m, { random: () => random.between(-1, 1) / Math.sqrt(m) }),
    );
    const exponential = (t: number) =>
      blocks(
        modes.map(([real, imaginary]) => [
          Math.exp(real * t) * Math.cos(imaginary * t),
          Math.exp(real * t) * Math.sin(imaginary * t),
        ]),
      );
    return { J: V.mmul(blocks(modes)).mmul(inverse(V)), V, exponential };
  };
  return linearFamily("mixed modes", random, range(count).map(system));
}
