// Plain arrays that the engine knows to have no holes. Their items take a third of the instructions
// to reach that a typed array's do, once any buffer has been detached, as each readback's is.

/** A long array is joined from blocks of this length, since growing it would copy it many times. */
const BLOCK = 4096;

function repeated(seed: number[], length: number): number[] {
  let block = seed;
  while (block.length < Math.min(length, BLOCK)) block = block.concat(block);
  const wholeBlocks = Array.from({ length: Math.floor(length / block.length) }, () => block);
  return block.slice(0, length % block.length).concat(...wholeBlocks);
}

/** Zeros, in an array for small integers. */
export const packedIntegers = (length: number): number[] => repeated([0], length);

/** NaNs, in an array that holds fractions without allocating them. */
export const packedReals = (length: number): number[] => repeated([NaN], length);

export function packedRealsFrom(values: ArrayLike<number>): number[] {
  const items = packedReals(values.length);
  for (let i = 0; i < values.length; i++) items[i] = values[i];
  return items;
}
