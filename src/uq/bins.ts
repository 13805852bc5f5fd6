// A histogram that needs no range in advance, and merges without loss of its error bound.
//
// Its bins are those of a short floating-point number: each octave above a floor is cut into 2^bits
// equal parts. They are numbered outwards from the bin of zero, negative values below it. The scale
// depends only on the least and the greatest value, and a wider range only ever joins whole bins,
// so the order of merging does not change the counts.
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

/** A floating-point format, as far as it limits the bins. */
export interface Format {
  readonly fractionBits: number;
  readonly leastExponent: number;
}
const F64: Format = { fractionBits: MOST_BITS, leastExponent: -1022 };

const EXPONENT_BIAS = 1023;
const FRACTION_BITS = 52;
/** The high word of a double has its sign, its exponent, and this many bits of its fraction. */
const HIGH_FRACTION_BITS = 20;
const WITHOUT_SIGN = 0x7fffffff;

/** The high word grows by this much from one octave to the next. */
const HIGH_PER_OCTAVE = 2 ** HIGH_FRACTION_BITS;
/**
 * The bits of the low word that no bin tells apart, and what the last of the others is worth in the
 * high word.
 */
const UNUSED_BITS = FRACTION_BITS - MOST_BITS;
const LOW_WEIGHT = 2 ** (HIGH_FRACTION_BITS - MOST_BITS);

/** One double, and its low and high words. */
const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/**
 * How many octaves a magnitude lies above 2^floor, counted linearly within each; from the two words
 * of a double.
 */
function octavesAbove(floor: number, low: number, high: number): number {
  const highAboveFloor = (high & WITHOUT_SIGN) - (floor + EXPONENT_BIAS) * HIGH_PER_OCTAVE;
  return (highAboveFloor + (low >>> UNUSED_BITS) * LOW_WEIGHT) / HIGH_PER_OCTAVE;
}

function octavesOf(value: number, floor: number): number {
  double[0] = value;
  return octavesAbove(floor, doubleWords[0], doubleWords[1]);
}

function exponentOf(value: number): number {
  double[0] = value;
  return ((doubleWords[1] & WITHOUT_SIGN) >>> HIGH_FRACTION_BITS) - EXPONENT_BIAS;
}

function binOf(value: number, { bits, floor }: Scale): number {
  const outwards = Math.max(0, Math.floor(octavesOf(value, floor) * 2 ** bits) + 1);
  // Adding zero turns -0 into 0.
  return Math.sign(value) * outwards + 0;
}

/** The finest scale for values between `min` and `max` that a number format can tell apart. */
export function scaleFor(min: number, max: number, { fractionBits, leastExponent } = F64): Scale {
  const top = exponentOf(Math.max(-min, max)) + 1;
  const floor = Math.max(top - OCTAVES, leastExponent);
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
    const bin = words[i + 1] < 0 ? -outwards : outwards;
    counts[(bin - first) | 0]++;
  }
}

/** Adds bins of the same scale or a finer one. */
export function addBins(target: Bins, { bits, floor, first, counts }: Bins): void {
  const widthRatio = 2 ** (target.bits - bits);
  const binsBelowFloor = (target.floor - floor) * 2 ** target.bits;
  for (let i = 0; i < counts.length; i++) {
    const bin = first + i;
    const outwards = Math.max(0, Math.floor((Math.abs(bin) - 1) * widthRatio) - binsBelowFloor + 1);
    const targetBin = bin < 0 ? -outwards : outwards;
    target.counts[(targetBin - target.first) | 0] += counts[i];
  }
}

/** The least and the greatest value that `counts[index]` can stand for. */
export function edgesOf({ bits, floor, first }: Bins, index: number): [number, number] {
  const bin = first + index;
  if (bin === 0) return [-(2 ** floor), 2 ** floor];
  const edgeAfter = (binsAboveFloor: number): number => {
    const octaves = binsAboveFloor / 2 ** bits;
    return (1 + (octaves % 1)) * 2 ** (floor + Math.floor(octaves));
  };
  const near = edgeAfter(Math.abs(bin) - 1);
  const far = edgeAfter(Math.abs(bin));
  return bin > 0 ? [near, far] : [-far, -near];
}
