// The sizes that are the same for every model.
import { FAMILY } from "../../../method/family.js";

/** Bytes in a number, and in a vector of two. */
export const NUMBER = 8;
export const VECTOR = 16;
/** Numbers in a vector. So in a `Float64Array`, one lane of a list of vectors has this stride. */
export const LANES = 2;

/** The vectors that so many numbers fill. */
export function pairsFor(count: number): number {
  return Math.ceil(count / LANES);
}

const HIGHEST = FAMILY[FAMILY.length - 1];
/** The highest starter has the most stages, and the highest method the most nodes. */
export const MOST_STAGES = HIGHEST.k;
export const MOST_NODES = HIGHEST.l + HIGHEST.r;
export const MOST_OLD_POINTS = HIGHEST.l;
/** A starter evaluates one stage more than it solves for. */
export const MOST_PAIRS = pairsFor(MOST_STAGES + 1);
