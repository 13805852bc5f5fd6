// Sobol's sequence with Joe and Kuo's direction numbers, under Matoušek's linear scrambling and a
// digital shift.
import { directions } from "./directions.generated.js";
import { WORD, type Words } from "./random.js";

const BITS = 32;

let rows: readonly string[] | undefined;

/** A row of direction numbers for each dimension. The text is split on first use. */
function table(): readonly string[] {
  rows ??= directions.split("\n");
  return rows;
}

/** The first dimension is van der Corput's sequence, which needs no row. */
export const sobolDimensions = (): number => table().length + 1;

/**
 * The columns of a dimension's generator matrix, with the first binary digit in the highest bit.
 */
export function directionNumbers(dimension: number): Uint32Array {
  const v = new Uint32Array(BITS);
  if (dimension === 0) return v.map((_, k) => 1 << (BITS - 1 - k));
  const [degree, polynomial, ...initial] = table()[dimension - 1].split(" ").map(Number);
  for (const [k, m] of initial.entries()) v[k] = m << (BITS - 1 - k);
  for (let k = degree; k < BITS; k++) {
    v[k] = v[k - degree] ^ (v[k - degree] >>> degree);
    for (let j = 1; j < degree; j++) {
      const coefficient = (polynomial >>> (degree - 1 - j)) & 1;
      if (coefficient) v[k] ^= v[k - j];
    }
  }
  return v;
}

/**
 * The product, modulo 2, of a matrix given by its columns and the vector whose entry k is bit k of
 * `bits`.
 */
function multiply(columns: Uint32Array, bits: number): number {
  let sum = 0;
  // Each turn takes the lowest bit that is set, and clears it.
  for (let rest = bits | 0; rest !== 0; rest &= rest - 1) {
    const lowest = BITS - 1 - Math.clz32(rest & -rest);
    sum ^= columns[lowest];
  }
  return sum;
}

/** One coordinate of the sequence, by the index of the point. */
export function sobolCoordinate(dimension: number, words: Words): (index: number) => number {
  // Each digit keeps itself and flips a random set of the later ones, which preserves every
  // stratification.
  const scramble = Uint32Array.from(
    { length: BITS },
    (_, bit) => (1 << bit) | (words() & (2 ** bit - 1)),
  );
  const columns = directionNumbers(dimension).map((column) => multiply(scramble, column));
  const shift = words();
  return (index) => (((multiply(columns, index) ^ shift) >>> 0) + 0.5) / WORD;
}
