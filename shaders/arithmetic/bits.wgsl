// Classifies and builds f32 values by their bit patterns. A compiler may assume that NaN and
// infinity never occur, so comparisons cannot find them and literals cannot spell them.

// x itself, as a value about which the compiler can prove nothing. Here and in the other files,
// prelude.ts turns guard(x) into opaque(x) for the guarded form, and into (x) for the plain one.
fn opaque(x: lane) -> lane { return bitcast<lane>(bitcast<laneBits>(x) | laneBits(opaqueZero)); }

// Patterns without their sign are ordered as magnitudes are, with infinity above all numbers and
// NaN above that.
fn sizeBits(x: lane) -> laneBits { return bitcast<laneBits>(guard(x)) & laneBits(~SIGN_BIT); }
fn signBit(x: lane) -> laneBits { return bitcast<laneBits>(x) & laneBits(SIGN_BIT); }

fn isFinite(x: lane) -> mask { return sizeBits(x) < laneBits(INFINITY_BITS); }
fn isNumber(x: lane) -> mask { return sizeBits(x) <= laneBits(INFINITY_BITS); }
fn isWithin(x: lane, limit: f32) -> mask { return sizeBits(x) <= laneBits(bitcast<u32>(limit)); }
fn hasMinus(x: lane) -> mask { return bitcast<laneInt>(x) < laneInt(); }

// A subnormal counts as zero, because any operation may flush it.
fn isZero(x: lane) -> mask { return sizeBits(x) < laneBits(LEAST_NORMAL_BITS); }

// Division has an error bound only for divisors from 2^-126 to 2^126. The pattern of a smaller one
// wraps around in the subtraction, so one comparison tests both ends.
fn isDivisor(x: lane) -> mask {
  const LARGEST_BITS = 0x7e800000u;
  return sizeBits(x) - LEAST_NORMAL_BITS <= laneBits(LARGEST_BITS - LEAST_NORMAL_BITS);
}

fn notANumber() -> lane { return bitcast<lane>(laneBits(NAN_BITS ^ opaqueZero)); }

fn signedInfinity(minus: laneBits) -> lane {
  return bitcast<lane>(minus ^ laneBits(INFINITY_BITS ^ opaqueZero));
}

// What stands for a / b when b is no divisor: an infinity for a number over zero, or else NaN.
fn failedQuotient(a: lane, b: lane) -> lane {
  let isPole = isZero(b) & isNumber(a) & !isZero(a);
  return select(notANumber(), signedInfinity(signBit(a) ^ signBit(b)), isPole);
}

// 2^k for a whole k from -126 to 127, and zero for -127.
fn powerOfTwo(k: lane) -> lane {
  return bitcast<lane>((laneInt(k) + EXPONENT_BIAS) << laneBits(FRACTION_BITS));
}
