// A histogram that needs no range in advance, and merges without loss of its error bound.
//
// Its bins are those of a short floating-point number: each octave above a floor is cut into 2^bits equal parts. They are
// numbered outwards from the bin of zero, negative values below it. The scale depends only on the least and the
// greatest value, and a wider range only ever joins whole bins, so the order of merging does not change the counts.
import type { Bins } from "./types.js";

export type Scale = Pick<Bins, "bits" | "floor">;

/** The range is cut into between half this many bins and this many. */
const BINS = 2048;

/** The ends of the range and the bin of zero can each add one. */
export const MOST_BINS = BINS + 3;

/** The floor is this far below the top of the highest octave. */
const OCTAVES = 32;

/** With these, a bin's number stays an exact integer. */
const MOST_BITS = 46;

export interface Format {
  readonly fractionBits: number;
  readonly leastExponent: number;
}
const F64: Format = { fractionBits: MOST_BITS, leastExponent: -1022 };

const BIAS = 1023;
const HIGH_FRACTION = 2 ** 20;
const number = new Float64Array(1);
const halves = new Int32Array(number.buffer);

/** How many octaves a magnitude lies above 2^floor, counted linearly within each; from the two words of a double. */
function octavesAbove(floor: number, low: number, high: number): number {
  return (
    ((high & 0x7fffffff) -
      (floor + BIAS) * HIGH_FRACTION +
      (low >>> (52 - MOST_BITS)) * 2 ** (20 - MOST_BITS)) /
    HIGH_FRACTION
  );
}

function octavesOf(value: number, floor: number): number {
  number[0] = value;
  return octavesAbove(floor, halves[0], halves[1]);
}

function binOf(value: number, { bits, floor }: Scale): number {
  return Math.sign(value) * Math.max(0, Math.floor(octavesOf(value, floor) * 2 ** bits) + 1) + 0;
}

/** The finest scale for values between `min` and `max` that a number format can tell apart. */
export function scaleFor(min: number, max: number, { fractionBits, leastExponent } = F64): Scale {
  number[0] = Math.max(-min, max);
  const floor = Math.max(((halves[1] & 0x7fffffff) >>> 20) - BIAS + 1 - OCTAVES, leastExponent);
  const octaves =
    min < 0 && max > 0
      ? 2 * OCTAVES
      : Math.min(OCTAVES, Math.abs(octavesOf(max, floor) - octavesOf(min, floor)));
  return { floor, bits: Math.min(fractionBits, Math.floor(Math.log2(BINS / octaves))) };
}

export function emptyBins(min: number, max: number, scale: Scale): Bins {
  const first = binOf(min, scale);
  return {
    bits: scale.bits,
    floor: scale.floor,
    first,
    counts: new Uint32Array(binOf(max, scale) - first + 1),
  };
}

/** `binOf` for many values, written out because a large study spends most of its own time here. */
export function addValues({ bits, floor, first, counts }: Bins, values: Float64Array): void {
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const perOctave = 2 ** bits;
  for (let i = 0; i < words.length; i += 2) {
    const octaves = octavesAbove(floor, words[i], words[i + 1]);
    const outwards = octaves < 0 ? 0 : Math.floor(octaves * perOctave) + 1;
    counts[((words[i + 1] < 0 ? -outwards : outwards) - first) | 0]++;
  }
}

/** Adds bins of the same scale or a finer one. */
export function addBins(target: Bins, { bits, floor, first, counts }: Bins): void {
  const [shrink, drop] = [2 ** (target.bits - bits), (target.floor - floor) * 2 ** target.bits];
  for (let i = 0; i < counts.length; i++) {
    const bin = first + i;
    const outwards = Math.max(0, Math.floor((Math.abs(bin) - 1) * shrink) - drop + 1);
    target.counts[((bin < 0 ? -outwards : outwards) - target.first) | 0] += counts[i];
  }
}

/** The least and the greatest value that `counts[index]` can stand for. */
export function edgesOf({ bits, floor, first }: Bins, index: number): [number, number] {
  const bin = first + index;
  if (bin === 0) return [-(2 ** floor), 2 ** floor];
  const [near, far] = [Math.abs(bin) - 1, Math.abs(bin)].map((steps) => {
    const octaves = steps / 2 ** bits;
    return (1 + (octaves % 1)) * 2 ** (floor + Math.floor(octaves));
  });
  return bin > 0 ? [near, far] : [-far, -near];
}
