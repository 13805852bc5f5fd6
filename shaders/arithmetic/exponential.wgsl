// exp, tanh, log, pow and sqrt. WGSL's own exp loses accuracy as its argument grows, its log has
// only an absolute bound near 1, and all are undefined outside their domains. Here a bad argument
// is replaced before any work, and the result is NaN or infinite. The series come from series.ts.

// e^x = scale · (1 + excess), with scale a power of two and excess = e^r - 1 for |r| ≤ ln 2 / 2.
struct ExpParts { scale: f32, excess: real }

// For an x that wideExp accepts.
fn expParts(x: wide) -> ExpParts {
  const LOG2_E = 1.44269504;
  // ln 2 comes in two parts, the first so short that its product with k is exact.
  const LN2_HEAD = 0.693145751953125;
  let ln2Tail = makeReal(1.42860677e-6, 5.49792315e-14);
  let k = round(x.hi * LOG2_E);
  let head = guard(x.hi - k * LN2_HEAD);
  let tail = mul(toReal(k), ln2Tail);
  let r = sub(add(toReal(head), toReal(x.lo)), tail);
  return ExpParts(powerOfTwo(k), mul(r, expSeries(r)));
}

fn wideExp(x: wide) -> real {
  // Beyond this the power of two does not fit in f32.
  let valid = isWithin(x.hi, 88.375);
  let parts = expParts(widePick(valid, x, wide()));
  let value = scaleExactly(add(toReal(1.0), parts.excess), parts.scale);
  let saturated = select(signedInfinity(0u), 0.0, hasMinus(x.hi));
  let outOfRange = select(notANumber(), saturated, isNumber(x.hi));
  return pick(valid, value, toReal(outOfRange));
}

fn rExp(a: real) -> real { return wideExp(widen(a)); }

// tanh x = -u / (2 + u) with u = e^(-2x) - 1, which keeps its relative accuracy near zero.
fn rTanh(a: real) -> real {
  // From here on, the result is 1 in either precision.
  const FLAT = 20.0;
  let x = pick(isWithin(toF32(a), FLAT), rAbs(a), toReal(FLAT));
  let parts = expParts(widen(scaleExactly(x, -2.0)));
  let u = add(narrow(exactSum(-1.0, parts.scale)), scaleExactly(parts.excess, parts.scale));
  let ratio = rawDiv(u, add(toReal(2.0), u));
  return orNotANumber(isNumber(toF32(a)), pick(hasMinus(toF32(a)), ratio, neg(ratio)));
}

fn isPositive(x: f32) -> bool { return isFinite(x) & !(hasMinus(x) | isZero(x)); }

// log a = k ln 2 + 2 atanh s, where a = 2^k m and s = (m - 1) / (m + 1), for a positive a.
// The leading terms are pairs even in f32, because pow magnifies their error by up to 88.
fn wideLog(a: real) -> wide {
  // Counting from the pattern of √½ puts m between √½ and √2.
  const SQRT_HALF_BITS = 0x3f3504f3;
  let k = f32((bitcast<i32>(toF32(a)) - SQRT_HALF_BITS) >> FRACTION_BITS);

  // 2^-k does not always fit in f32, so it is applied in two halves, which the compiler must not
  // multiply together.
  let halfK = floor(0.5 * k);
  let halfway = widen(scaleExactly(a, powerOfTwo(-halfK)));
  let secondHalf = powerOfTwo(halfK - k);
  let m = wide(guard(halfway.hi) * secondHalf, guard(halfway.lo) * secondHalf);

  let one = wide(1.0, 0.0);
  let s = wideQuotient(wideSub(m, one), wideAdd(m, one));
  let square = mul(narrow(s), narrow(s));
  let cube = mul(narrow(s), square);
  let atanhS = wideAdd(s, widen(mul(cube, atanhSeries(square))));
  let ln2 = wide(0.693147182, -1.90465421e-9);
  return wideAdd(wideMul(wide(k, 0.0), ln2), wide(2.0 * atanhS.hi, 2.0 * atanhS.lo));
}

fn rLog(a: real) -> real {
  let valid = isPositive(toF32(a));
  let value = narrow(wideLog(pick(valid, a, toReal(1.0))));
  let outOfDomain = select(notANumber(), signedInfinity(SIGN_BIT), isZero(toF32(a)));
  return pick(valid, value, toReal(outOfDomain));
}

// log(1 + x) = 2 atanh s with s = x / (2 + x), which keeps its relative accuracy near zero.
fn rLog1p(a: real) -> real {
  let isSmall = isWithin(toF32(a), 0.25);
  let x = pick(isSmall, a, real());
  let s = rawDiv(x, add(toReal(2.0), x));
  let square = mul(s, s);
  let atanhS = add(s, mul(mul(s, square), atanhSeries(square)));
  return pick(isSmall, scaleExactly(atanhS, 2.0), rLog(add(toReal(1.0), a)));
}

fn rPow(base: real, exponent: real) -> real {
  // An exponent past this saturates exp in any case, and its product with the logarithm could
  // overflow.
  const LARGEST = 1e30;
  let isReciprocal = hasMinus(toF32(exponent));
  let bound = toReal(select(LARGEST, -LARGEST, isReciprocal));
  let y = widen(pick(isWithin(toF32(exponent), LARGEST), exponent, bound));

  let zeroBase = isZero(toF32(base));
  let size = pick(isPositive(magnitude(base)), rAbs(base), toReal(1.0));
  let ofSize = wideExp(wideMul(y, wideLog(size)));
  let ofZero = toReal(select(0.0, signedInfinity(0u), isReciprocal));
  let value = pick(zeroBase & !isZero(toF32(exponent)), ofZero, ofSize);

  // A negative base needs a whole exponent, whose parity gives the sign.
  let whole = (floor(y.hi) == y.hi) & (floor(y.lo) == y.lo);
  let oddHi = floor(0.5 * y.hi) != 0.5 * y.hi;
  let oddLo = floor(0.5 * y.lo) != 0.5 * y.lo;
  let odd = whole & (oddHi != oddLo);
  let negative = hasMinus(toF32(base));
  let valid = areFinite(base, exponent) & (whole | zeroBase | !negative);
  return orNotANumber(valid, pick(negative & odd, neg(value), value));
}

fn rSqrt(a: real) -> real {
  let valid = isPositive(toF32(a));
  let root = rawSqrt(pick(valid, a, toReal(1.0)));
  let otherwise = select(notANumber(), 0.0, isZero(toF32(a)));
  return pick(valid, root, toReal(otherwise));
}
