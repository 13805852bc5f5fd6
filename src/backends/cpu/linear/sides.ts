// Where the right-hand sides of the solves lie, and their results. Each state has a list:
//
//     b₁ … bₙ,   θb₁ … θbₙ,   θ²b₁ … θ²bₙ.
//
// A solve reads a pair of them and writes n places further on, so n solves in a row fill the list.
import { LANES, MOST_STAGES, NUMBER, VECTOR, pairsFor } from "../kernels/sizes.js";

/** The most numbers in a list. */
export const LONGEST_LIST = 3 * MOST_STAGES;

/** Where vectors lie that each hold two numbers of one state. The distances are in bytes. */
export interface Spacing {
  readonly toNextState: number;
  readonly toNextPair: number;
}

export interface SideLayout extends Spacing {
  readonly packed: boolean;
}

/**
 * If they are `packed`, each list is in one piece. A pair can then begin anywhere, so an odd n
 * wastes no lane. Otherwise a pair lies beside the next state's, so a solve touches less memory.
 */
export function sideLayoutOf(states: number, packed: boolean): SideLayout {
  if (packed) return { packed, toNextState: LONGEST_LIST * NUMBER, toNextPair: VECTOR };
  return { packed, toNextState: VECTOR, toNextPair: states * VECTOR };
}

export function bytesOfSides(states: number): number {
  return states * LONGEST_LIST * NUMBER;
}

/** The n that so many sides are padded to. */
export function paddedSides({ packed }: SideLayout, count: number): number {
  return packed ? Math.max(count, LANES) : LANES * pairsFor(count);
}

/** The bytes from the region's start to a place in a state's list. */
export function sideOffset(spacing: Spacing, state: number, place: number): number {
  const { toNextState, toNextPair } = spacing;
  return state * toNextState + (place >> 1) * toNextPair + (place & 1) * NUMBER;
}
