import { SMALL_INTEGER } from "../member/state.js";
import type { Program } from "../model/expressions/program.js";

/** What a search from `start` to `limit` found. */
interface Search<T> {
  readonly start: number;
  readonly limit: number;
  readonly resolution: number;
  readonly found: T;
}

const MOST_REMEMBERED = 100_000;
/** Any odd number mixes the bits. */
const HASH_FACTOR = 0x2c1b3c6d;

const asNumber = new Float64Array(1);
const asBits = new Int32Array(asNumber.buffer);

/** A key for a time. The time itself would be allocated to be one. */
function keyOf(time: number): number {
  asNumber[0] = time;
  return (Math.imul(asBits[0], HASH_FACTOR) ^ asBits[1]) & SMALL_INTEGER;
}

/**
 * Remembers searches of a program over stretches of time, for as long as the parameters that it
 * reads stay the same. In most ensembles they do, for every member.
 */
export class PieceMemory<T> {
  /** Those parameters, with the values that the searches hold for. */
  private readonly parameters: { readonly index: number; value: number }[];
  private readonly searches = new Map<number, Search<T>>();

  constructor(program: Program) {
    const reads = program.filter(({ op }) => op === "parameter");
    this.parameters = reads.map(({ value: index }) => ({ index, value: NaN }));
  }

  recall(p: Float64Array, start: number, limit: number, search: () => T, resolution = 0): T {
    this.#forgetUnlessFor(p);
    const key = keyOf(start);
    const known = this.searches.get(key);
    if (known?.start === start && known.limit === limit && known.resolution === resolution)
      return known.found;
    if (this.searches.size >= MOST_REMEMBERED) this.searches.clear();
    const found = search();
    this.searches.set(key, { start, limit, resolution, found });
    return found;
  }

  #forgetUnlessFor(values: Float64Array): void {
    for (const parameter of this.parameters) {
      if (parameter.value !== values[parameter.index]) this.searches.clear();
      parameter.value = values[parameter.index];
    }
  }
}
