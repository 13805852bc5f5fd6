// The tables of shaders/linear/lu-sparse-rows.wgsl: each entry's sum of products, cut into parts
// and shared out in levels.
import type { Elimination } from "../../../model/system/elimination.js";
import { offsets } from "../../offsets.js";
import { cutRange, sharesOf, startsOf } from "./levels.js";
import type { SolvePlan } from "./solve-plan.js";

/**
 * The words of a part. `source` is the entry's index in the Jacobian plus one, or zero for none,
 * and `divisor` is the place of its column's pivot.
 */
export const PART = offsets({
  place: 1,
  row: 1,
  source: 1,
  divisor: 1,
  firstProduct: 1,
  endProduct: 1,
  flags: 1,
});

export const PART_FLAGS = { isLower: 1, isPivot: 2, isResumed: 4, isLast: 8 } as const;

export interface FactorPlan {
  readonly parts: Uint32Array;
  /** The first part of each share. */
  readonly factorShares: Uint32Array;
  /** The places of each product's two entries. */
  readonly left: Uint32Array;
  readonly right: Uint32Array;
}

interface Part {
  readonly entry: number;
  readonly row: number;
  readonly firstProduct: number;
  readonly endProduct: number;
}

/** An entry's parts are neighbours, and come after those of all entries that it needs. */
function partsOf({ order, rowStart, productStart }: Elimination, hands: number): Part[] {
  const parts: Part[] = [];
  for (const [position, row] of order.entries()) {
    for (let entry = rowStart[position]; entry < rowStart[position + 1]; entry++) {
      const ranges = cutRange(productStart[entry], productStart[entry + 1], hands);
      for (const [firstProduct, endProduct] of ranges)
        parts.push({ entry, row, firstProduct, endProduct });
    }
  }
  return parts;
}

export function factorPlanOf(
  elimination: Elimination,
  { place }: SolvePlan,
  hands: number,
): FactorPlan {
  const { pivot, column, source, productStart, left, right } = elimination;
  const isLower = ({ entry, row }: Part): boolean => entry < pivot[row];
  const isResumed = (part: Part): boolean => part.firstProduct > productStart[part.entry];
  const isLast = (part: Part): boolean => part.endProduct === productStart[part.entry + 1];

  const parts = partsOf(elimination, hands);
  const lastPart = new Uint32Array(column.length);
  for (const [n, { entry }] of parts.entries()) lastPart[entry] = n;

  function needsOf(n: number): number[] {
    const part = parts[n];
    const needs = isResumed(part) ? [n - 1] : [];
    for (let product = part.firstProduct; product < part.endProduct; product++)
      needs.push(lastPart[left[product]], lastPart[right[product]]);
    if (isLower(part) && isLast(part)) needs.push(lastPart[pivot[column[part.entry]]]);
    return needs;
  }
  const costOf = (n: number): number => 1 + parts[n].endProduct - parts[n].firstProduct;
  const shares = sharesOf({ count: parts.length, costOf, needsOf }, hands);

  function write(words: Uint32Array, part: Part): void {
    const { entry, row } = part;
    words[PART.place] = place[entry];
    words[PART.row] = row;
    words[PART.source] = source[entry] + 1;
    words[PART.divisor] = place[pivot[column[entry]]];
    words[PART.firstProduct] = part.firstProduct;
    words[PART.endProduct] = part.endProduct;
    if (isLower(part)) words[PART.flags] |= PART_FLAGS.isLower;
    if (entry === pivot[row]) words[PART.flags] |= PART_FLAGS.isPivot;
    if (isResumed(part)) words[PART.flags] |= PART_FLAGS.isResumed;
    if (isLast(part)) words[PART.flags] |= PART_FLAGS.isLast;
  }
  const words = new Uint32Array(parts.length * PART.end);
  for (const [at, n] of shares.flat().entries()) write(words.subarray(at * PART.end), parts[n]);

  return {
    parts: words,
    factorShares: startsOf(shares),
    left: left.map((entry) => place[entry]),
    right: right.map((entry) => place[entry]),
  };
}
