// log₂ and 2ˣ to about three digits, which is plenty for choosing a step size, at a tenth of the
// cost of Math's. The bits of an f32, read as an integer, follow its logarithm in straight lines
// between the powers of two. A parabola bends those lines.

const asFloat = new Float32Array(1);
const asBits = new Int32Array(asFloat.buffer);

/** The layout of an f32. */
const WITHOUT_SIGN = 0x7fffffff;
const EXPONENT_UNIT = 2 ** 23;
const EXPONENT_BIAS = 127;
/** The parabola that best follows either function has this bulge. */
const BULGE = 0.344;

/** For x ≥ 0. It saturates at ±128 or so, and counts NaN as huge. */
export function roughLog2(x: number): number {
  asFloat[0] = x;
  const bits = asBits[0] & WITHOUT_SIGN;
  const fraction = (bits & (EXPONENT_UNIT - 1)) / EXPONENT_UNIT;
  return bits / EXPONENT_UNIT - EXPONENT_BIAS + BULGE * fraction * (1 - fraction);
}

/** For x from −100 to 100. */
export function roughExp2(x: number): number {
  const fraction = x - Math.floor(x);
  asBits[0] = (x + EXPONENT_BIAS - BULGE * fraction * (1 - fraction)) * EXPONENT_UNIT;
  return asFloat[0];
}
