import { FAMILY } from "../../method/family.js";
import { offsets } from "../offsets.js";

/** Bytes in a number, and in a vector of two. */
export const NUMBER = 8;
export const VECTOR = 16;

const HIGHEST = FAMILY[FAMILY.length - 1];
/** The highest starter has the most stages, and the highest method the most nodes. */
const MOST_STAGES = HIGHEST.k;
const MOST_NODES = HIGHEST.l + HIGHEST.r;
export const MOST_PAIRS = Math.ceil((MOST_STAGES + 1) / 2);

/** A bank is the state, followed by its divided differences. */
export const BANK = MOST_NODES * VECTOR;

/**
 * The method's own loops take two states at a time. A cell holds what they need of one such pair, a vector an item:
 * the stages' increments W, the past's increments, and the part of the residual that the past contributes.
 */
export const CELL = offsets({
  banks: 2 * BANK,
  atol: VECTOR,
  W: MOST_STAGES * VECTOR,
  past: HIGHEST.l * VECTOR,
  known: MOST_STAGES * VECTOR,
});

export interface Sizes {
  readonly states: number;
  readonly constants: number;
  readonly timeValues: number;
  readonly jacobianEntries: number;
  readonly luBytes: number;
}

/** The byte address of everything in the memory of one member. */
export type Layout = ReturnType<typeof layoutOf>;

type Region =
  | "norms"
  | "scratch"
  | "times"
  | "weights"
  | "constants"
  | "timeValues"
  | "jacobian"
  | "lu"
  | "Y"
  | "F"
  | "X"
  | "G"
  | "cells";

/**
 * The model's code and the solves take two stages at a time, so Y, F, X and G are blocks, one for each pair of stages,
 * with a vector for each state. Time values have blocks likewise.
 */
export function layoutOf(
  sizes: Sizes,
): Record<Region | "end" | "states" | "cellCount" | "block" | "timeBlock", number> {
  const cellCount = Math.ceil(sizes.states / 2);
  const block = 2 * cellCount * VECTOR;
  const timeBlock = sizes.timeValues * VECTOR;
  const regions = offsets<Region>(
    {
      norms: 8 * NUMBER,
      scratch: VECTOR,
      times: MOST_PAIRS * VECTOR,
      weights: MOST_NODES * MOST_STAGES * VECTOR,
      constants: sizes.constants * NUMBER,
      timeValues: MOST_PAIRS * timeBlock,
      jacobian: sizes.jacobianEntries * NUMBER,
      lu: sizes.luBytes,
      Y: MOST_PAIRS * block,
      F: MOST_PAIRS * block,
      X: MOST_PAIRS * block,
      G: MOST_PAIRS * block,
      cells: cellCount * CELL.end,
    },
    VECTOR,
  );
  return { ...regions, states: sizes.states, cellCount, block, timeBlock };
}

/** The numbers in `norms`, where kernels leave what they measured. */
export const NORMS = { growth: 0, cancellation: 1, rough: 2, lower: 3, speed: 4 } as const;
