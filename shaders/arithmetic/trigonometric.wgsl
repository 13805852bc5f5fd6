// sin, cos, tan and atan. WGSL promises only 11 bits of sin and cos, and only on [-π, π], and about
// as many of atan. The series come from series.ts.

// x = k π/2 + r with |r| ≤ π/4: the sine and cosine of r, and k.
struct QuarterTurns { sine: real, cosine: real, count: i32, valid: bool }

fn quarterTurns(angle: wide) -> QuarterTurns {
  // Past 2^23, x.hi - k π/2 is no longer exact in f32.
  let valid = isWithin(angle.hi, 8388608.0);
  let x = widePick(valid, angle, wide());
  let twoOverPi = wide(0.636619747, 2.56825530e-8);
  let turns = wideMul(x, twoOverPi);
  let nearest = round(turns.hi);
  let k = nearest + round(guard(turns.hi - nearest) + turns.lo);

  // π/2 comes in three parts. The first two products are exact, so the cancellation costs nothing.
  const HALF_PI_EXCESS = 1.71512451e-15;
  let first = exactSum(leftOver(wide(x.hi, 0.0), k, HALF_PI_HI), x.lo);
  let second = wideSub(first, exactProduct(k, HALF_PI_LO));
  let r = narrow(exactSum(second.hi, guard(second.lo + k * HALF_PI_EXCESS)));
  let square = mul(r, r);
  return QuarterTurns(mul(r, sinSeries(square)), cosSeries(square), i32(k), valid);
}

// The sine of an angle that is further on by a number of quarter turns.
fn turnedSine(x: QuarterTurns, further: i32) -> real {
  let count = x.count + further;
  let size = pick((count & i32(1)) == 0, x.sine, x.cosine);
  return orNotANumber(x.valid, pick((count & i32(2)) == 0, size, neg(size)));
}

fn wideSin(x: wide) -> real { return turnedSine(quarterTurns(x), 0); }
fn wideCos(x: wide) -> real { return turnedSine(quarterTurns(x), 1); }
fn rSin(a: real) -> real { return wideSin(widen(a)); }
fn rCos(a: real) -> real { return wideCos(widen(a)); }

fn rTan(a: real) -> real {
  let x = quarterTurns(widen(a));
  return div(turnedSine(x, 0), turnedSine(x, 1));
}

// atan x is atan x, π/4 + atan((x - 1) / (x + 1)) or π/2 + atan(-1 / x): whichever has an argument
// t within tan(π/8).
fn rAtan(a: real) -> real {
  // From here on, the result is π/2 in either precision.
  const FLAT = 1e18;
  const TAN_PI_8 = 0.41421356;
  const TAN_3_PI_8 = 2.41421356;
  let x = pick(isWithin(toF32(a), FLAT), rAbs(a), toReal(FLAT));
  let low = isWithin(toF32(x), TAN_PI_8);
  let high = !isWithin(toF32(x), TAN_3_PI_8);

  let one = toReal(1.0);
  let numerator = pick(high, neg(one), sub(x, one));
  let denominator = pick(high, x, add(x, one));
  let t = pick(low, x, rawDiv(numerator, denominator));

  let quarters = select(select(0.5, 1.0, high), 0.0, low);
  let start = scaleExactly(makeReal(HALF_PI_HI, HALF_PI_LO), quarters);
  let size = add(start, mul(t, atanSeries(mul(t, t))));
  return orNotANumber(isNumber(toF32(a)), pick(hasMinus(toF32(a)), neg(size), size));
}
