// log₂ and 2ˣ to about three digits, which is plenty for choosing a step size, at a tenth of the cost of Math's.

const asFloat = new Float32Array(1);
const asBits = new Int32Array(asFloat.buffer);
const MANTISSA = 2 ** 23;
/** The parabola through 1 and 2 that best follows either function has this bulge. */
const BULGE = 0.344;

/** For x ≥ 0. It saturates at ±128 or so, and counts NaN as huge. */
export function roughLog2(x: number): number {
  asFloat[0] = x;
  const bits = asBits[0] & 0x7fffffff;
  const fraction = (bits & (MANTISSA - 1)) / MANTISSA;
  return bits / MANTISSA - 127 + BULGE * fraction * (1 - fraction);
}

/** For x from −100 to 100. */
export function roughExp2(x: number): number {
  const fraction = x - Math.floor(x);
  asBits[0] = (x + 127 - BULGE * fraction * (1 - fraction)) * MANTISSA;
  return asFloat[0];
}
