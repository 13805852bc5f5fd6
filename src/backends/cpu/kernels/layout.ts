// Where everything lies in the memory of one member. Addresses and sizes are in bytes.
//
// A vector holds two numbers, and the code fills them in two ways. The model's kernels and the
// solves take two stages at a time, from blocks: a block has a vector for each state, and there is
// one block for each pair of stages. The method's own loops take two states at a time, from cells:
// a cell has all that those loops need of one pair of states.
import { FAMILY } from "../../../method/family.js";
import { offsets } from "../../offsets.js";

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
const MOST_STAGES = HIGHEST.k;
const MOST_NODES = HIGHEST.l + HIGHEST.r;
/** A starter evaluates one stage more than it solves for. */
export const MOST_PAIRS = pairsFor(MOST_STAGES + 1);

/** A bank is the state, followed by its divided differences and then by its absolute tolerance. */
export const BANK_ATOL = MOST_NODES * VECTOR;
export const BANK = BANK_ATOL + VECTOR;

/** The items of a cell, each of them a vector or a list of vectors. */
export const CELL = offsets({
  /** The accepted step's, and a spare one for the attempt's outcome. */
  banks: 2 * BANK,
  /** The least that the equations may see of the state: 0 or −∞. */
  least: VECTOR,
  /** The least increment that a sweep starts from. */
  lowest: VECTOR,
  /** 1 for a state that can grow back, and else 0. */
  regrows: VECTOR,
  /** Each stage less the state at the step's start. */
  W: MOST_STAGES * VECTOR,
  /** The same, raised to `lowest`, for the next sweep to start from. */
  raised: MOST_STAGES * VECTOR,
  /** The same for each old point. */
  past: HIGHEST.l * VECTOR,
  /** What the old points contribute to each stage's residual. */
  known: MOST_STAGES * VECTOR,
});

/**
 * The numbers in the region `norms`, where the kernels leave these fields of the report. The first
 * two are the lanes of one vector.
 */
export const NORMS = {
  pivotGrowth: 0,
  pivotCancellation: 1,
  highDifference: 2,
  lowDifference: 3,
  speed: 4,
  startStiffness: 5,
  /** Above zero if the step has `Breach.Negative`. */
  undershoot: 6,
} as const;

/** The numbers in the region `settings`, which the batch writes and the kernels read. */
export const SETTINGS = {
  atolShare: 0,
  /** How far the size that the tolerance rests on may rise within a step: 0 or ∞. */
  headroom: 1,
  /** The attempt's h, and the index of its accepted bank. */
  h: 2,
  bank: 3,
  /** How far a sweep may raise a negative state: ∞, or 0 for `leavesNegatives`. */
  mostRaise: 4,
  end: 5,
} as const;
/** They have a cache line to themselves. */
const NORMS_BYTES = 64;

export interface Sizes {
  readonly states: number;
  readonly constants: number;
  readonly timeValues: number;
  readonly jacobianEntries: number;
  readonly luBytes: number;
}

/** The address of each region. */
interface Regions {
  readonly norms: number;
  readonly settings: number;
  /** Written and never read, to make the engine compute a value at once. */
  readonly scratch: number;
  /** The time of each stage. */
  readonly times: number;
  /** The Newton basis of the history, at each stage and old point. */
  readonly newtonBasis: number;
  readonly constants: number;
  /** Blocks of the model's values that depend on time alone. */
  readonly timeValues: number;
  readonly jacobian: number;
  readonly lu: number;
  /** Blocks of the stages' states. */
  readonly Y: number;
  /** Blocks of their derivatives. */
  readonly F: number;
  /** Two sets of blocks that the solves work on. */
  readonly X: number;
  readonly G: number;
  readonly cells: number;
}

export interface Layout extends Regions {
  /** The first byte past the regions. */
  readonly end: number;
  readonly states: number;
  readonly cellCount: number;
  /** The size of a block of states, and of one of time values. */
  readonly block: number;
  readonly timeBlock: number;
}

export function layoutOf(sizes: Sizes): Layout {
  const cellCount = pairsFor(sizes.states);
  const block = 2 * cellCount * VECTOR;
  const timeBlock = sizes.timeValues * VECTOR;
  const regions = offsets<keyof Regions>(
    {
      norms: NORMS_BYTES,
      settings: SETTINGS.end * NUMBER,
      scratch: VECTOR,
      times: MOST_PAIRS * VECTOR,
      newtonBasis: MOST_NODES * MOST_STAGES * VECTOR,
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

export function normAddress(layout: Layout, field: keyof typeof NORMS): number {
  return layout.norms + NORMS[field] * NUMBER;
}

export function settingAddress(layout: Layout, field: keyof typeof SETTINGS): number {
  return layout.settings + SETTINGS[field] * NUMBER;
}

/** The address of a state's lane in the first vector of its cell. */
export function cellAddress(layout: Layout, state: number): number {
  return layout.cells + (state >> 1) * CELL.end + (state & 1) * NUMBER;
}

/** How far a stage's lane lies from the first stage's, in blocks of the given size. */
export function stageOffset(stage: number, block: number): number {
  return (stage >> 1) * block + (stage & 1) * NUMBER;
}

/** The index of the number at which a bank has a state. Its differences follow, a vector apart. */
export function termsIndex(layout: Layout, state: number, bank: number): number {
  return (cellAddress(layout, state) + CELL.banks + bank * BANK) / NUMBER;
}

export function atolIndex(layout: Layout, state: number, bank: number): number {
  return termsIndex(layout, state, bank) + BANK_ATOL / NUMBER;
}
