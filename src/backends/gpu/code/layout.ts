// Where a member's data lies in the buffers of shaders/memory.wgsl. Each offset reaches WGSL as a
// constant of the same name, such as BANK_DRIFT.
import type { Scheme } from "../../../method/scheme.js";
import { targetsOf } from "../../../model/expressions/program.js";
import type { SplitEquations } from "../../../model/system/split-equations.js";
import { KERNEL_SHAPE } from "../../../tuning/gpu.js";
import type { ConstantsPart } from "../../interface.js";
import { offsets } from "../../offsets.js";
import type { GpuPrecision } from "./prelude.js";
import { WORD } from "./round-format.js";

/** The sizes that a layout follows from. */
export interface Shape {
  readonly states: number;
  readonly precision: GpuPrecision;
  readonly pivoted: boolean;
  readonly schemes: readonly Scheme[];
  readonly programs: SplitEquations;
  readonly jacobianEntries: number;
  readonly luEntries: number;
  /** The most entries of L in one row. */
  readonly longestRow: number;
  /** What table-driven programs need: for four stages, and for one. */
  readonly stageRegisters: number;
  readonly scalarRegisters: number;
}

type Offsets<Name extends string> = Readonly<Record<Name | "end", number>>;

/** Constants that are loaded together. They fill `length` words of a slot, from `first` on. */
export interface ConstantRun {
  /** In the order in which they lie there. */
  readonly indices: Uint32Array;
  readonly first: number;
  readonly length: number;
}

export interface Layout {
  readonly states: number;
  /** Words in a real. */
  readonly realWords: number;
  /** The most groups of four stages, past points, nodes and differences that any scheme has. */
  readonly groups: number;
  readonly mostPast: number;
  readonly mostNodes: number;
  readonly highestOrder: number;
  /** The first word of each constant in a slot, and its count of words. Two words are a pair. */
  readonly constantAt: Uint32Array;
  readonly constantWords: Uint8Array;
  readonly constantRuns: Readonly<Record<ConstantsPart, ConstantRun>>;
  /** In words. */
  readonly bank: Offsets<"y" | "drift" | "truncation" | "differences">;
  readonly state: Offsets<"constants" | "atol" | "banks">;
  /** The items of one group of stages. */
  readonly group: Offsets<"W" | "known">;
  /** Whether the kernels take more branches to load and store fewer bytes. */
  readonly savesTraffic: boolean;
  /**
   * The group whose items are among the scalars, or `groups` for none. Where traffic is saved, that
   * is the last group, if no scheme has more than one stage in it.
   */
  readonly loneGroup: number;
  /** In real4. */
  readonly stages: Offsets<"groups" | "timeValues" | "work" | "registers">;
  /** In reals. The rounding errors follow the Jacobian directly, since one program writes both. */
  readonly scalars: Offsets<
    "jacobian" | "rounding" | "past" | "endGuess" | "exchanges" | "lone" | "registers"
  >;
  readonly factorCount: number;
  /** Length of the private working vectors; 1 when they are in `stages`. */
  readonly privateWork: number;
  /** How much of a row of L is private while it is factorised. */
  readonly longestRow: number;
  /** Members whose items are interleaved. */
  readonly tile: number;
  /** Invocations that share one factorisation. */
  readonly team: number;
  /** Bytes for each member in each buffer. */
  readonly bytes: Readonly<Record<"state" | "stages" | "scalars" | "factors", number>>;
}

/** The constants that the clock reads are pairs even in f32, as time is. */
function constantOffsets(
  { constants, clock }: SplitEquations,
  realWords: number,
): Pick<Layout, "constantAt" | "constantWords" | "constantRuns"> {
  const constantWords = new Uint8Array(constants.count).fill(realWords);
  for (const { op, value } of clock) if (op === "constant") constantWords[value] = 2;

  const constantAt = new Uint32Array(constants.count);
  function placeRun(indices: Uint32Array, first: number): ConstantRun {
    let length = 0;
    for (const i of indices) {
      constantAt[i] = first + length;
      length += constantWords[i];
    }
    return { indices, first, length };
  }
  const ofMember = placeRun(targetsOf(constants.ofMember), 0);
  const ofPiece = placeRun(targetsOf(constants.ofPiece), ofMember.length);
  return { constantAt, constantWords, constantRuns: { ofMember, ofPiece } };
}

function tileFor(bytes: Layout["bytes"]): number {
  const largest = Math.max(...Object.values(bytes));
  let tile: number = KERNEL_SHAPE.workgroup;
  while (tile > 1 && tile * largest > KERNEL_SHAPE.tileBytes) tile /= 2;
  return tile;
}

export function layoutOf(shape: Shape): Layout {
  const { states: m, schemes, pivoted } = shape;
  const most = (measure: (scheme: Scheme) => number): number => Math.max(...schemes.map(measure));
  const mostEvaluated = most((scheme) => scheme.evaluated);
  const mostPast = most((scheme) => scheme.past.length);
  const mostNodes = most((scheme) => scheme.points.length);
  const highestOrder = most((scheme) => scheme.order);
  const groups = Math.ceil(mostEvaluated / 4);
  const savesTraffic = m >= KERNEL_SHAPE.statesToSaveTraffic;
  const loneGroup = savesTraffic ? Math.ceil((mostEvaluated - 1) / 4) : groups;

  const realWords = shape.precision === "df64" ? 2 : 1;
  const realBytes = realWords * WORD;
  const workItems = (groups + 1) * m;
  const workIsPrivate = 4 * realBytes * workItems <= KERNEL_SHAPE.privateBytes;
  const constants = constantOffsets(shape.programs, realWords);
  const { ofMember, ofPiece } = constants.constantRuns;

  const bank = offsets({
    y: 2 * m,
    drift: m,
    truncation: m,
    differences: highestOrder * m * realWords,
  });
  const state = offsets({
    constants: ofMember.length + ofPiece.length,
    atol: m,
    banks: 2 * bank.end,
  });
  const group = offsets({ W: m, known: m });
  const stages = offsets({
    groups: loneGroup * group.end,
    timeValues: groups * shape.programs.timeValues,
    work: workIsPrivate ? 0 : workItems,
    registers: shape.stageRegisters,
  });
  const scalars = offsets({
    jacobian: shape.jacobianEntries,
    rounding: m,
    past: mostPast * m,
    endGuess: m,
    exchanges: pivoted ? m : 0,
    lone: (groups - loneGroup) * group.end,
    registers: shape.scalarRegisters,
  });
  const factorCount = pivoted ? m * m : shape.luEntries;
  const bytes = {
    state: state.end * WORD,
    stages: stages.end * 4 * realBytes,
    scalars: scalars.end * realBytes,
    factors: factorCount * realBytes,
  };
  return {
    states: m,
    realWords,
    groups,
    mostPast,
    mostNodes,
    highestOrder,
    ...constants,
    bank,
    state,
    group,
    savesTraffic,
    loneGroup,
    stages,
    scalars,
    factorCount,
    bytes,
    tile: tileFor(bytes),
    privateWork: workIsPrivate ? workItems : 1,
    longestRow: Math.max(1, Math.min(shape.longestRow, KERNEL_SHAPE.privateBytes / realBytes)),
    team: pivoted && m >= KERNEL_SHAPE.teamStates ? KERNEL_SHAPE.workgroup : 1,
  };
}
