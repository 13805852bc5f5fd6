// Classifies and builds f32 values by their bit patterns. A compiler may assume that NaN and
// infinity never occur, so comparisons cannot find them and literals cannot spell them.

// x itself, as a value about which the compiler can prove nothing. Here and in the other files,
// prelude.ts turns guard(x) into opaque(x) for the guarded form, and into (x) for the plain one.
fn opaque(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) | opaqueZero); }

// Patterns without their sign are ordered as magnitudes are, with infinity above all numbers and
// NaN above that.
fn sizeBits(x: f32) -> u32 { return bitcast<u32>(guard(x)) & ~SIGN_BIT; }
fn signBit(x: f32) -> u32 { return bitcast<u32>(x) & SIGN_BIT; }

fn isFinite(x: f32) -> bool { return sizeBits(x) < INFINITY_BITS; }
fn isNumber(x: f32) -> bool { return sizeBits(x) <= INFINITY_BITS; }
fn isWithin(x: f32, limit: f32) -> bool { return sizeBits(x) <= bitcast<u32>(limit); }
fn hasMinus(x: f32) -> bool { return bitcast<i32>(x) < 0; }

// A subnormal counts as zero, because any operation may flush it.
fn isZero(x: f32) -> bool { return sizeBits(x) < LEAST_NORMAL_BITS; }

// Division has an error bound only for divisors from 2^-126 to 2^126. The pattern of a smaller one
// wraps around in the subtraction, so one comparison tests both ends.
fn isDivisor(x: f32) -> bool {
  const LARGEST_BITS = 0x7e800000u;
  return sizeBits(x) - LEAST_NORMAL_BITS <= u32(LARGEST_BITS - LEAST_NORMAL_BITS);
}

fn notANumber() -> f32 { return bitcast<f32>(u32(NAN_BITS ^ opaqueZero)); }

fn signedInfinity(minus: u32) -> f32 {
  return bitcast<f32>(minus ^ u32(INFINITY_BITS ^ opaqueZero));
}

// What stands for a / b when b is no divisor: an infinity for a number over zero, or else NaN.
fn failedQuotient(a: f32, b: f32) -> f32 {
  let isPole = isZero(b) & isNumber(a) & !isZero(a);
  return select(notANumber(), signedInfinity(signBit(a) ^ signBit(b)), isPole);
}

// 2^k for a whole k from -126 to 127, and zero for -127.
fn powerOfTwo(k: f32) -> f32 {
  return bitcast<f32>((i32(k) + EXPONENT_BIAS) << FRACTION_BITS);
}
