// Where a member's data lies in the buffers of shaders/memory.wgsl. Each offset reaches WGSL as a
// constant of the same name, such as BANK_DRIFT.
import type { Scheme } from "../../../method/scheme.js";
import { targetsOf } from "../../../model/expressions/program.js";
import type { SplitEquations } from "../../../model/system/split-equations.js";
import type { ConstantsPart } from "../../interface.js";
import { offsets } from "../../offsets.js";
import { REAL_WORDS, type GpuPrecision } from "./prelude.js";
import { TRAIT_WORD, WATCHED, WORD } from "./round-format.js";
import type { Shapes, Tiling } from "./shapes.js";

/** The sizes that a layout follows from. */
export interface Sizes {
  readonly states: number;
  readonly precision: GpuPrecision;
  readonly pivoted: boolean;
  readonly schemes: readonly Scheme[];
  readonly shapes: Shapes;
  readonly programs: SplitEquations;
  readonly jacobianEntries: number;
  readonly luEntries: number;
  /** The count of states whose terms are read back with each attempt. */
  readonly watched: number;
  /** What table-driven programs need: those that run by stage, and `linearise`. */
  readonly stageRegisters: number;
  readonly lineariseRegisters: number;
}

type Offsets<Name extends string> = Readonly<Record<Name | "end", number>>;

/** Constants that are loaded together. They fill `length` words of a slot, from `first` on. */
export interface ConstantRun {
  /** In the order in which they lie there, each with its count of words. Two words are a pair. */
  readonly items: readonly { readonly index: number; readonly words: number }[];
  readonly first: number;
  readonly length: number;
}

export interface Layout extends Tiling {
  readonly states: number;
  /** Words in a real. */
  readonly realWords: number;
  /** The most nodes and differences that any scheme has. */
  readonly mostNodes: number;
  readonly highestOrder: number;
  readonly schemeCount: number;
  /** The count of watched states, and the words that an attempt reads back of them all. */
  readonly watched: number;
  readonly watchedWords: number;
  /** The first word of each constant in a slot. */
  readonly constantAt: Uint32Array;
  readonly constantRuns: Readonly<Record<ConstantsPart, ConstantRun>>;
  /** In words. */
  readonly bank: Offsets<"y" | "drift" | "truncation" | "atol" | "differences">;
  readonly state: Offsets<"constants" | "traits" | "banks">;
  /** In reals. The rounding errors follow the Jacobian directly, since one program writes both. */
  readonly work: Offsets<
    | "jacobian"
    | "rounding"
    | "W"
    | "timeValues"
    | "exchanges"
    | "eliminated"
    | "X"
    | "G"
    | "registers"
  >;
  readonly factorCount: number;
  /** Bytes for each member in each buffer. */
  readonly bytes: Readonly<Record<"state" | "work" | "factors", number>>;
}

/** The constants that the clock reads are pairs even in f32, as time is. */
function constantOffsets(
  { constants, clock }: SplitEquations,
  realWords: number,
): Pick<Layout, "constantAt" | "constantRuns"> {
  const constantWords = new Uint8Array(constants.count).fill(realWords);
  for (const { op, value } of clock) if (op === "constant") constantWords[value] = 2;

  const constantAt = new Uint32Array(constants.count);
  function placeRun(indices: Uint32Array, first: number): ConstantRun {
    let length = 0;
    for (const i of indices) {
      constantAt[i] = first + length;
      length += constantWords[i];
    }
    const items = Array.from(indices, (index) => ({ index, words: constantWords[index] }));
    return { items, first, length };
  }
  const ofMember = placeRun(targetsOf(constants.ofMember), 0);
  const ofPiece = placeRun(targetsOf(constants.ofPiece), ofMember.length);
  return { constantAt, constantRuns: { ofMember, ofPiece } };
}

export function layoutOf(sizes: Sizes): Layout {
  const { states: m, schemes, pivoted } = sizes;
  const most = (measure: (scheme: Scheme) => number): number => Math.max(...schemes.map(measure));
  const mostNodes = most((scheme) => scheme.points.length);
  const highestOrder = most((scheme) => scheme.order);
  const { mostStages, tile, sharesX, sharesG, teams } = sizes.shapes;
  const realWords = REAL_WORDS[sizes.precision];
  const realBytes = realWords * WORD;
  const constants = constantOffsets(sizes.programs, realWords);
  const { ofMember, ofPiece } = constants.constantRuns;

  const bank = offsets({
    y: 2 * m,
    drift: m,
    truncation: m,
    atol: m,
    differences: highestOrder * realWords * m,
  });
  const state = offsets({
    constants: ofMember.length + ofPiece.length,
    traits: Math.ceil(m / TRAIT_WORD.states),
    banks: 2 * bank.end,
  });
  const work = offsets({
    jacobian: sizes.jacobianEntries,
    rounding: m,
    W: mostNodes * m,
    timeValues: mostStages * sizes.programs.timeValues,
    exchanges: pivoted ? m : 0,
    eliminated: !pivoted && teams.factor.hands > 1 ? m : 0,
    X: sharesX ? 0 : mostStages * m,
    G: sharesG ? 0 : mostStages * m,
    registers: Math.max(teams.step.crews * sizes.stageRegisters, sizes.lineariseRegisters),
  });
  const factorCount = pivoted ? m * m : sizes.luEntries;
  return {
    states: m,
    realWords,
    mostNodes,
    highestOrder,
    schemeCount: schemes.length,
    watched: sizes.watched,
    watchedWords: sizes.watched * (WATCHED.differences + highestOrder * realWords),
    ...constants,
    bank,
    state,
    work,
    factorCount,
    mostStages,
    tile,
    sharesX,
    sharesG,
    bytes: {
      state: state.end * WORD,
      work: work.end * realBytes,
      factors: factorCount * realBytes,
    },
  };
}

/** The place of a member's item in a buffer, where each member has `items` of them. */
export function tiled({ tile }: Layout, member: number, items: number, item: number): number {
  return (Math.floor(member / tile) * items + item) * tile + (member % tile);
}
