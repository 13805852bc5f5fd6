import { LANES } from "../card.js";
import type { Event } from "../trace.js";
import { EXEC, NULL, SCC, type Operand } from "./parse.js";

/** The rows after the vector registers hold an instruction's sources while it runs. */
export const FIRST_SPARE_ROW = 256;
const ROWS = FIRST_SPARE_ROW + 3;

export interface Region {
  readonly words: Uint32Array;
  readonly readOnly: boolean;
}

/** What the waves of a workgroup have in common. */
export interface Memory {
  /** By binding. */
  readonly buffers: readonly Region[];
  readonly constants: Region;
  readonly shared: Uint32Array;
}

/** Carries out an instruction. */
export type Action = (wave: Wave) => Event;

export class Wave {
  /** The index of the next instruction. */
  next = 0;
  readonly scalars = new Uint32Array(256);
  /** Lane l of vector register r is at r LANES + l, in each of these three views. */
  readonly u32 = new Uint32Array(ROWS * LANES);
  readonly i32 = new Int32Array(this.u32.buffer);
  readonly f32 = new Float32Array(this.u32.buffer);
  /** Laid out like the registers. */
  readonly scratch: Uint32Array;

  constructor(
    /** Its place in the workgroup. */
    readonly index: number,
    readonly memory: Memory,
    scratchBytes: number,
  ) {
    this.scratch = new Uint32Array((scratchBytes / 4) * LANES);
  }

  /** A bit for each lane that is active. */
  get exec(): number {
    return this.scalars[EXEC] | 0;
  }

  /** The scalar condition code, 0 or 1. */
  get scc(): number {
    return this.scalars[SCC];
  }

  set scc(bit: number) {
    this.scalars[SCC] = bit;
  }

  /** A word of an operand, unsigned. Only a vector register depends on the lane. */
  get({ kind, value }: Operand, lane = 0, word = 0): number {
    if (kind === "vector") return this.u32[(value + word) * LANES + lane];
    if (kind === "scalar") return this.scalars[value + word];
    // Only the small constants that are printed with a minus fill a second word with their sign.
    return Math.floor(word === 0 ? value : value / 2 ** 32) >>> 0;
  }

  set({ kind, value }: Operand, bits: number, lane = 0, word = 0): void {
    if (kind === "vector") this.u32[(value + word) * LANES + lane] = bits;
    else if (value !== NULL) this.scalars[value + word] = bits;
  }

  forActiveLanes(visit: (lane: number) => void): void {
    for (let left = this.exec; left !== 0; left &= left - 1) visit(lowestBit(left));
  }
}

/** Its position, or −1 if no bit is set. */
export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

export function bitCount(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
