// Where everything lies in the memory of one member. Addresses and sizes are in bytes.
//
// A vector holds two numbers, and the code fills them in two ways. The model's kernels take two
// stages at a time, from blocks: a block has a vector for each state, and there is one block for
// each pair of stages. The solves do likewise. The method's own loops take two states at a time,
// from rows: a row has a number for each state. A low order touches few rows, and all of each.
import { offsets } from "../../offsets.js";
import { bytesOfSides, sideLayoutOf, type SideLayout } from "../linear/sides.js";
import {
  LANES,
  MOST_NODES,
  MOST_OLD_POINTS,
  MOST_PAIRS,
  MOST_STAGES,
  NUMBER,
  VECTOR,
  pairsFor,
} from "./sizes.js";

/** Each region begins at one. */
const CACHE_LINE = 64;

/** A bank's rows are the state, its divided differences, and then its absolute tolerance. */
export const BANK_ATOL = MOST_NODES;
const BANK_ROWS = BANK_ATOL + 1;

/** The index of the first row of each item. */
export const ROW = offsets({
  /** The accepted step's, and a spare one for the attempt's outcome. */
  banks: 2 * BANK_ROWS,
  /** The least that the equations may see of the state: 0 or −∞. */
  least: 1,
  /** The least increment that a sweep starts from. */
  lowest: 1,
  /** 1 for a state that can grow back, and else 0. */
  regrows: 1,
  /** Each stage less the state at the step's start. */
  W: MOST_STAGES,
  /** The same, raised to `lowest`, for the next sweep to start from. */
  raised: MOST_STAGES,
  /** Each old point less that state. */
  past: MOST_OLD_POINTS,
  /** What the old points contribute to each stage's residual. */
  known: MOST_STAGES,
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
  error: 7,
  /** The norm of the last sweep's correction. */
  correction: 8,
  end: 9,
} as const;

/** The numbers in the region `settings`, which the batch writes and the kernels read. */
export const SETTINGS = {
  rtol: 0,
  atolShare: 1,
  /** How far the size that the tolerance rests on may rise within a step: 0 or ∞. */
  headroom: 2,
  /** How far a sweep may raise a negative state: ∞, or 0 for `leavesNegatives`. */
  mostRaise: 3,
  /** These are the plan's. */
  bank: 4,
  h: 5,
  ratio: 6,
  from: 7,
  to: 8,
  end: 9,
} as const;

export interface Sizes {
  readonly states: number;
  readonly constants: number;
  readonly timeValues: number;
  readonly jacobianEntries: number;
  readonly luBytes: number;
  readonly packsSides: boolean;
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
  /** Each is stored twice, so that it loads as a vector. */
  readonly constants: number;
  /** Blocks of the model's values that depend on time alone. */
  readonly timeValues: number;
  readonly jacobian: number;
  readonly lu: number;
  /** Blocks of the stages' states. */
  readonly Y: number;
  /** Blocks of their derivatives. */
  readonly F: number;
  /** What the solves work on: see linear/sides.ts. */
  readonly sides: number;
  readonly rows: number;
}

export interface Layout extends Regions {
  /** The first byte past the regions. */
  readonly end: number;
  readonly states: number;
  /** The size of a row, of a block of states, and of one of time values. */
  readonly row: number;
  readonly block: number;
  readonly timeBlock: number;
  /** How the lists lie in the region `sides`. */
  readonly lists: SideLayout;
}

export function layoutOf(sizes: Sizes): Layout {
  const paddedStates = LANES * pairsFor(sizes.states);
  const row = paddedStates * NUMBER;
  const block = LANES * row;
  const timeBlock = sizes.timeValues * VECTOR;
  const regions = offsets<keyof Regions>(
    {
      norms: NORMS.end * NUMBER,
      settings: SETTINGS.end * NUMBER,
      scratch: VECTOR,
      times: MOST_PAIRS * VECTOR,
      newtonBasis: MOST_NODES * MOST_STAGES * VECTOR,
      constants: sizes.constants * VECTOR,
      timeValues: MOST_PAIRS * timeBlock,
      jacobian: sizes.jacobianEntries * NUMBER,
      lu: sizes.luBytes,
      Y: MOST_PAIRS * block,
      F: MOST_PAIRS * block,
      sides: bytesOfSides(paddedStates),
      rows: ROW.end * row,
    },
    CACHE_LINE,
  );
  const lists = sideLayoutOf(paddedStates, sizes.packsSides);
  return { ...regions, lists, states: sizes.states, row, block, timeBlock };
}

export function normAddress(layout: Layout, field: keyof typeof NORMS): number {
  return layout.norms + NORMS[field] * NUMBER;
}

export function settingAddress(layout: Layout, field: keyof typeof SETTINGS): number {
  return layout.settings + SETTINGS[field] * NUMBER;
}

export function rowAddress(layout: Layout, row: number): number {
  return layout.rows + row * layout.row;
}

/** The index of a row's first number. */
export function rowIndex(layout: Layout, row: number): number {
  return rowAddress(layout, row) / NUMBER;
}

/** A bank's first row. */
export function bankRow(bank: number): number {
  return ROW.banks + bank * BANK_ROWS;
}

/** How far a stage's lane lies from the first stage's, in blocks of the given size. */
export function stageOffset(stage: number, block: number): number {
  return (stage >> 1) * block + (stage & 1) * NUMBER;
}
