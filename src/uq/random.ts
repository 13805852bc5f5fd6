// Randomness that can be read at any index, so that a member's inputs never depend on the members
// before it.
import { mersenne } from "pure-rand/generator/mersenne";

/** The number of different 32-bit words. */
export const WORD = 2 ** 32;

/**
 * Four rounds make a Feistel network pseudorandom only if its halves are wide. Ours can be two
 * bits.
 */
const FEISTEL_ROUNDS = 8;
const LEAST_HALF_BITS = 2;

/** Gives the next of a fixed sequence of unsigned 32-bit words. */
export type Words = () => number;

export function wordsFrom(seed: number): Words {
  const generator = mersenne(seed | 0);
  return () => generator.next() >>> 0;
}

/** A bijection of the 32-bit words in which each input bit flips about half of the output bits. */
export function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return (x ^ (x >>> 16)) >>> 0;
}

/** A uniform number for each index below 2^32, strictly between 0 and 1. */
export function uniformStream(words: Words): (index: number) => number {
  const a = words();
  const b = words();
  const c = words();
  return (index) => {
    const inner = mix(index ^ a);
    // Without the second use of `inner`, the stream would be a bijection, and would never repeat a
    // value as chance does.
    return (((mix(inner ^ b) ^ mix(inner + c)) >>> 0) + 0.5) / WORD;
  };
}

/**
 * A random permutation of 0 … size − 1 that takes no memory: a Feistel network, applied again until
 * it lands in range.
 */
export function permutation(size: number, words: Words): (index: number) => number {
  const half = Math.max(LEAST_HALF_BITS, Math.ceil(Math.log2(size) / 2));
  const mask = 2 ** half - 1;
  const keys = Uint32Array.from({ length: FEISTEL_ROUNDS }, words);
  return (index) => {
    let value = index;
    do {
      let left = value >>> half;
      let right = value & mask;
      for (let round = 0; round < FEISTEL_ROUNDS; round += 2) {
        left ^= mix(right ^ keys[round]) & mask;
        right ^= mix(left ^ keys[round + 1]) & mask;
      }
      value = ((left << half) | right) >>> 0;
    } while (value >= size);
    return value;
  };
}
