// The ways to draw points from the unit cube: Sobol's sequence, a Latin hypercube, or at random.
import { InputError } from "../model/errors.js";
import { permutation, uniformStream, wordsFrom, type Words } from "./random.js";
import { sobolCoordinate, sobolDimensions } from "./sobol.js";

/**
 * One coordinate of a sample of the unit cube, by the index of the point. It is strictly between 0
 * and 1.
 */
export type Coordinate = (index: number) => number;

/** Where an index and a fraction together have more than 53 bits, their sum can round up. */
const BELOW_ONE = 1 - 2 ** -53;

const COORDINATES = {
  sobol: sobolCoordinate,
  lhs(_dimension: number, words: Words, size: number): Coordinate {
    const stratum = permutation(size, words);
    const offset = uniformStream(words);
    return (index) => Math.min((stratum(index) + offset(index)) / size, BELOW_ONE);
  },
  random: (_dimension: number, words: Words): Coordinate => uniformStream(words),
};

export type Sampler = keyof typeof COORDINATES;

/** The default comes first. */
export const SAMPLERS = Object.keys(COORDINATES) as Sampler[];

export function sampleCube(
  sampler: Sampler,
  dimensions: number,
  size: number,
  seed: number,
): Coordinate[] {
  if (sampler === "sobol" && dimensions > sobolDimensions()) {
    throw new InputError(
      "sampler",
      `Sobol's sequence has ${sobolDimensions()} dimensions here, ` +
        `and the study needs ${dimensions}. Choose "lhs" or "random".`,
    );
  }
  const words = wordsFrom(seed);
  return Array.from({ length: dimensions }, (_, dimension) =>
    COORDINATES[sampler](dimension, words, size),
  );
}
