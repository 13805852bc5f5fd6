// Comparisons, and the functions that only choose or round. A comparison with NaN is false.
// The other functions give a result that is not finite if an argument is not.
// A model's function `name` is `rName` here, since WGSL has taken the plain names.

fn magnitude(a: real) -> lane { return bitcast<lane>(sizeBits(toLane(a))); }

// A compiler that assumes there is no NaN may turn a < b into !(a >= b), so the patterns decide.
fn areNumbers(a: real, b: real) -> mask { return isNumber(toLane(a)) & isNumber(toLane(b)); }
fn areFinite(a: real, b: real) -> mask { return isFinite(toLane(a)) & isFinite(toLane(b)); }

fn less(a: real, b: real) -> mask { return rawLess(a, b) & areNumbers(a, b); }
fn lessEqual(a: real, b: real) -> mask { return !rawLess(b, a) & areNumbers(a, b); }
fn equal(a: real, b: real) -> mask { return !(rawLess(a, b) | rawLess(b, a)) & areNumbers(a, b); }

fn orNotANumber(valid: mask, a: real) -> real { return pick(valid, a, toReal(notANumber())); }

fn rAbs(a: real) -> real { return pick(hasMinus(toLane(a)), neg(a), a); }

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
  let rest = select(lane(), floor(x.lo), whole == x.hi);
  return orNotANumber(isFinite(x.hi), narrow(orderedSum(whole, rest)));
}
