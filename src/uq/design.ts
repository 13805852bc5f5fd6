// Which inputs each member has. Every design is a function of the member's index alone.
import type { Inputs } from "../job/inputs.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import type { Copula } from "./correlation.js";
import { sampleCube, type Coordinate, type Sampler } from "./samplers.js";
import type { Study } from "./types.js";
import type { Varied } from "./vary.js";

export interface Input {
  readonly name: string;
  readonly log: boolean;
  /** The number of its values, if it is an axis of a grid. */
  readonly points?: number;
  /** Its value for a member of the study. */
  readonly valueFor: (member: number) => number;
}

/** Inputs that a sensitivity study moves together. Most are one input. */
export interface Factor {
  readonly name: string;
  /**
   * How far a sample's move takes it, in probability. Only for a single input under Morris's
   * method.
   */
  readonly step?: (sample: number) => number;
}

export interface Design {
  readonly size: number;
  /** Consecutive members that are used together, and so must share a chunk. */
  readonly block: number;
  readonly inputs: readonly Input[];
  readonly factors?: readonly Factor[];
  /**
   * Whether a member is a sample of its own, and not a near copy of one. Only those are summarised.
   * Default: all.
   */
  readonly isSample?: (member: number) => boolean;
}

export interface Sampling {
  readonly samples: number;
  readonly sampler: Sampler;
  readonly seed: number;
}

const UNSAMPLED: Sampling = { samples: 1, sampler: "random", seed: 0 };

/**
 * Morris's moves cover from a quarter to three quarters of an input's range: a shorter one would
 * magnify the solver's error.
 */
const LEAST_MOVE = 0.25;

/** Members that are given one by one. */
export function listedDesign({ parameters, states }: Model, { count, columns }: Inputs): Design {
  if (count === 0) throw new InputError("members", "the columns are empty.");
  const inputs = columns.map(({ kind, index, values }): Input => ({
    name: (kind === "parameter" ? parameters : states)[index],
    log: false,
    valueFor: (member) => values[member],
  }));
  return { size: count, block: 1, inputs };
}

/**
 * The product of the grids, the first running slowest, with the same samples of the distributions
 * at each of its points.
 */
export function productDesign(
  varied: readonly Varied[],
  copula: Copula,
  { samples, sampler, seed }: Sampling = UNSAMPLED,
): Design {
  const distributions = varied.filter(({ points }) => points === undefined);
  const coordinates = copula(sampleCube(sampler, distributions.length, samples, seed));
  const size = varied.reduce((product, { points = 1 }) => product * points, samples);
  let dimension = 0;
  let lastStride = size;
  const inputs = varied.map(({ name, log, points, at }): Input => {
    if (points === undefined) {
      const coordinate = coordinates[dimension++];
      return { name, log, valueFor: (member) => at(coordinate(member % samples)) };
    }
    // The number of consecutive members that share a point of this grid.
    const stride = lastStride / points;
    lastStride = stride;
    return { name, log, points, valueFor: (member) => at(Math.floor(member / stride) % points) };
  });
  return { size, block: 1, inputs };
}

/** Whether the members are a grid of one or two inputs, which a curve or a map can show. */
export function isSurface({ inputs }: Design): boolean {
  const allGrids = inputs.every(({ points }) => points !== undefined);
  return allGrids && (inputs.length === 1 || inputs.length === 2);
}

function morrisMove(from: Coordinate, other: Coordinate): Coordinate {
  return (sample) => (from(sample) + LEAST_MOVE + (1 - 2 * LEAST_MOVE) * other(sample)) % 1;
}

/**
 * Each sample has two points, A and B. Its block is A, then A with each factor in turn taken from
 * B, and last, for Sobol's indices, B itself.
 */
export function radialDesign(
  varied: readonly Varied[],
  copula: Copula,
  { samples, sampler, seed }: Sampling,
  method: Study["sensitivity"],
  groups: ReadonlyMap<string, string>,
): Design {
  const grid = varied.find(({ points }) => points !== undefined);
  if (grid)
    throw new InputError(
      `vary.${grid.name}`,
      "sensitivity indices need a distribution, and this is a grid. Try uniform or loguniform.",
    );
  const coordinates = sampleCube(sampler, 2 * varied.length, samples, seed);
  const from = coordinates.slice(0, varied.length);
  const to = coordinates
    .slice(varied.length)
    .map((other, i) => (method === "morris" ? morrisMove(from[i], other) : other));
  const [A, B] = [from, to].map(copula);
  const factorOf = varied.map(({ name }) => groups.get(name) ?? name);
  const names = [...new Set(factorOf)];
  const block = names.length + (method === "morris" ? 1 : 2);
  // Morris's blocks end before this place.
  const placeOfB = names.length + 1;

  const inputs = varied.map(({ name, log, at }, i): Input => {
    const movedPlace = 1 + names.indexOf(factorOf[i]);
    // All but one or two members of a block share the value, and a quantile function can be slow.
    let lastSample = -1;
    let valueAtA = NaN;
    const valueFor = (member: number): number => {
      const sample = Math.floor(member / block);
      const place = member % block;
      if (place === movedPlace || place === placeOfB) return at(B[i](sample));
      if (sample !== lastSample) {
        lastSample = sample;
        valueAtA = at(A[i](sample));
      }
      return valueAtA;
    };
    return { name, log, valueFor };
  });
  const factors = names.map((name): Factor => {
    const i = factorOf.indexOf(name);
    const isOneInput = factorOf.lastIndexOf(name) === i;
    return method === "morris" && isOneInput
      ? { name, step: (sample) => B[i](sample) - A[i](sample) }
      : { name };
  });
  return {
    size: samples * block,
    block,
    inputs,
    factors,
    isSample: (member) => member % block === 0 || member % block === placeOfB,
  };
}
