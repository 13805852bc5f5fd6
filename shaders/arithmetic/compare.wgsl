// Comparisons, and the functions that only choose or round. A comparison with NaN is false.
// The other functions give a result that is not finite if an argument is not.
// A model's function `name` is `rName` here, since WGSL has taken the plain names.

fn magnitude(a: real) -> f32 { return bitcast<f32>(sizeBits(toF32(a))); }

// A compiler that assumes there is no NaN may turn a < b into !(a >= b), so the patterns decide.
fn areNumbers(a: real, b: real) -> bool { return isNumber(toF32(a)) & isNumber(toF32(b)); }
fn areFinite(a: real, b: real) -> bool { return isFinite(toF32(a)) & isFinite(toF32(b)); }

fn less(a: real, b: real) -> bool { return rawLess(a, b) & areNumbers(a, b); }
fn lessEqual(a: real, b: real) -> bool { return !rawLess(b, a) & areNumbers(a, b); }
fn equal(a: real, b: real) -> bool { return !(rawLess(a, b) | rawLess(b, a)) & areNumbers(a, b); }

fn orNotANumber(valid: bool, a: real) -> real { return pick(valid, a, toReal(notANumber())); }

fn rAbs(a: real) -> real { return pick(hasMinus(toF32(a)), neg(a), a); }

fn rMin(a: real, b: real) -> real {
  return orNotANumber(areFinite(a, b), pick(rawLess(b, a), b, a));
}

fn rMax(a: real, b: real) -> real {
  return orNotANumber(areFinite(a, b), pick(rawLess(a, b), b, a));
}

fn rFloor(a: real) -> real {
  let x = widen(a);
  let whole = floor(x.hi);
  // lo is too small to carry hi across a whole number, unless hi is one.
  let rest = select(0.0, floor(x.lo), whole == x.hi);
  return orNotANumber(isFinite(x.hi), narrow(orderedSum(whole, rest)));
}
