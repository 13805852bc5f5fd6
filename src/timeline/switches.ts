import type { MemberState } from "../member/state.js";
import type { Program } from "../model/expressions/program.js";
import { nextSwitch } from "../model/system/switches.js";

/** A member, as far as finding its pieces needs it. */
export type Piece = Pick<MemberState, "parameters" | "pieceStart" | "pieceEnd" | "spanEnd">;

/** A search from `start` to `limit`, and where it found the first switch. */
interface Search {
  readonly start: number;
  readonly limit: number;
  readonly found: number;
}

const MOST_REMEMBERED = 100_000;
/** Any odd number mixes the bits. */
const HASH_FACTOR = 0x2c1b3c6d;
/** Engines hold integers up to this without allocating them. */
const SMALL_INTEGER = 2 ** 30 - 1;

const asNumber = new Float64Array(1);
const asBits = new Int32Array(asNumber.buffer);

/** A key for the piece's start. The time itself would be allocated to be one. */
function keyOf(piece: Piece): number {
  asNumber[0] = piece.pieceStart;
  return (Math.imul(asBits[0], HASH_FACTOR) ^ asBits[1]) & SMALL_INTEGER;
}

/**
 * Finds the times at which conditions in the equations switch. It remembers its searches, since
 * most ensembles switch at the same times in every member.
 */
export class SwitchFinder {
  /** The parameters that the switches read, with the values that the searches hold for. */
  private readonly parameters: { readonly index: number; value: number }[];
  private readonly searches = new Map<number, Search>();

  constructor(private readonly switches: Program) {
    const reads = switches.filter(({ op }) => op === "parameter");
    this.parameters = reads.map(({ value: index }) => ({ index, value: NaN }));
  }

  /** Ends the piece at its first switch, if it has one. */
  cutShort(piece: Piece): void {
    if (this.switches.length === 0) return;
    const { parameters, pieceStart: start, pieceEnd: limit } = piece;
    this.forgetUnlessFor(parameters);
    const key = keyOf(piece);
    let search = this.searches.get(key);
    if (!search || search.start !== start || search.limit !== limit) {
      if (this.searches.size >= MOST_REMEMBERED) this.searches.clear();
      search = { start, limit, found: nextSwitch(this.switches, parameters, start, limit) };
      this.searches.set(key, search);
    }
    piece.pieceEnd = search.found;
  }

  private forgetUnlessFor(values: Float64Array): void {
    for (const parameter of this.parameters) {
      if (parameter.value !== values[parameter.index]) this.searches.clear();
      parameter.value = values[parameter.index];
    }
  }
}
