// Where everything lies in the buffers of shaders/memory.wgsl. Each offset reaches WGSL as a constant of the same name.
import type { Scheme } from "../../../method/scheme.js";
import { targetsOf } from "../../../model/expressions/program.js";
import type { Programs } from "../../../model/system/programs.js";
import type { ConstantsPart } from "../../interface.js";
import { offsets } from "../../offsets.js";
import type { GpuPrecision } from "./prelude.js";

export const WORD = 4;
export const WORKGROUP = 32;

/** The head of `orders`. Plans follow it; requests for output, the headers of loads, their words and the sampled states lie where it says. */
export const ROUND = offsets({
  zero: 1,
  stamp: 1,
  rtol: 1,
  persistent: 1,
  attempts: 1,
  outputs: 1,
  outputsAt: 1,
  loads: 1,
  loadsAt: 1,
  wordsAt: 1,
  sampled: 1,
  sampledAt: 1,
  keeps: 1,
});
export const PLAN = offsets({
  slot: 1,
  packed: 1,
  h: 2,
  ratio: 2,
  from: 2,
  to: 2,
  expectedRate: 1,
  seed: 1,
});
export const REQUEST = offsets({ slot: 1, packed: 1, x: 2, term: 1, offset: 1 });
/** A request's `term` when it is for the value at x. */
export const INTERPOLATED = 0xff;
export const LOAD = offsets({ slot: 1, first: 1, length: 1, words: 1 });
/** A slot gets at most one load of each kind in a round. */
export const LOAD_KIND = offsets({ start: 1, ofMember: 1, ofPiece: 1 });
/** `results` has a report for each attempt, and then the outputs. */
export const REPORT = offsets({
  ending: 1,
  sweeps: 1,
  rate: 1,
  error: 1,
  rough: 1,
  lower: 1,
  speed: 1,
  growth: 1,
  cancellation: 1,
  noise: 1,
});

/** WebGPU promises 8 KiB of private variables; the working vectors and the row in hand each keep within this part of it. */
const PRIVATE_BYTES = 4096;
/** From this size on, a whole workgroup shares one dense factorisation. */
const TEAM_STATES = 24;
/**
 * From this size on, the kernels take more branches to move fewer bytes. A smaller model waits for the controller and
 * not for memory, and a software adapter pays for both sides of every branch.
 */
const FRUGAL_STATES = 32;
/** A tile narrows until it takes no more than this, so that a few large members need not pay for a full one. */
const TILE_BYTES = 8 << 20;

export interface Shape {
  readonly states: number;
  readonly precision: GpuPrecision;
  readonly pivoted: boolean;
  readonly schemes: readonly Scheme[];
  readonly programs: Programs;
  readonly jacobianEntries: number;
  readonly luEntries: number;
  /** The most entries of L in one row. */
  readonly longestRow: number;
  /** What table-driven programs need: for four stages, and for one. */
  readonly stageRegisters: number;
  readonly scalarRegisters: number;
}

type Offsets<Name extends string> = Readonly<Record<Name | "end", number>>;

/** Constants that are loaded together, in the order in which they lie in a slot: from its word `first` on, `length` words. */
export interface ConstantRun {
  readonly indices: Uint32Array;
  readonly first: number;
  readonly length: number;
}

export interface Layout {
  readonly states: number;
  /** Words in a real. */
  readonly realWords: number;
  /** Groups of four stages, and the most past points, nodes and differences that any scheme has. */
  readonly groups: number;
  readonly mostPast: number;
  readonly mostNodes: number;
  readonly highestOrder: number;
  /** The first word of each constant in a slot, and its count of words. One of two words is a pair. */
  readonly constantAt: Uint32Array;
  readonly constantWords: Uint8Array;
  readonly constantRuns: Readonly<Record<ConstantsPart, ConstantRun>>;
  /** In words. */
  readonly bank: Offsets<"y" | "drift" | "truncation" | "differences">;
  readonly state: Offsets<"constants" | "atol" | "banks">;
  /** The items of one group of stages. */
  readonly group: Offsets<"W" | "known">;
  readonly frugal: boolean;
  /** In a frugal layout, the last group if no scheme has more than one stage in it; otherwise `groups`. Its items are among the scalars. */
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
  readonly longestRow: number;
  readonly tile: number;
  /** Invocations that share one factorisation. */
  readonly team: number;
  /** Bytes for each member in each buffer. */
  readonly bytes: Readonly<Record<"state" | "stages" | "scalars" | "factors", number>>;
}

function constantOffsets(
  { constants, clock }: Programs,
  realWords: number,
): Pick<Layout, "constantAt" | "constantWords" | "constantRuns"> {
  const ofClock = new Set(clock.filter(({ op }) => op === "constant").map(({ value }) => value));
  const constantAt = new Uint32Array(constants.count);
  const constantWords = new Uint8Array(constants.count).map((_, i) =>
    ofClock.has(i) ? 2 : realWords,
  );
  let end = 0;
  const [ofMember, ofPiece] = [constants.ofMember, constants.ofPiece]
    .map(targetsOf)
    .map((indices) => {
      const first = end;
      for (const i of indices) [constantAt[i], end] = [end, end + constantWords[i]];
      return { indices, first, length: end - first };
    });
  return { constantAt, constantWords, constantRuns: { ofMember, ofPiece } };
}

export function layoutOf(shape: Shape): Layout {
  const { states: m, schemes, pivoted } = shape;
  const most = (measure: (scheme: Scheme) => number): number => Math.max(...schemes.map(measure));
  const realWords = shape.precision === "df64" ? 2 : 1;
  const real = realWords * WORD;
  const groups = Math.ceil(most((scheme) => scheme.evaluated) / 4);
  const [mostPast, mostNodes, highestOrder] = [
    most((scheme) => scheme.past.length),
    most((scheme) => scheme.points.length),
    most((scheme) => scheme.order),
  ];
  const constants = constantOffsets(shape.programs, realWords);
  const { ofMember, ofPiece } = constants.constantRuns;
  const work = (groups + 1) * m;
  const workIsPrivate = 4 * real * work <= PRIVATE_BYTES;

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
  const frugal = m >= FRUGAL_STATES;
  const loneGroup = frugal ? Math.ceil((most((scheme) => scheme.evaluated) - 1) / 4) : groups;
  const stages = offsets({
    groups: loneGroup * group.end,
    timeValues: groups * shape.programs.timeValues,
    work: workIsPrivate ? 0 : work,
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
    stages: stages.end * 4 * real,
    scalars: scalars.end * real,
    factors: factorCount * real,
  };
  let tile = WORKGROUP;
  while (tile > 1 && tile * Math.max(...Object.values(bytes)) > TILE_BYTES) tile /= 2;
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
    frugal,
    loneGroup,
    stages,
    scalars,
    factorCount,
    bytes,
    tile,
    privateWork: workIsPrivate ? work : 1,
    longestRow: Math.max(1, Math.min(shape.longestRow, PRIVATE_BYTES / real)),
    team: pivoted && m >= TEAM_STATES ? WORKGROUP : 1,
  };
}
