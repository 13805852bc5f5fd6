// The type real and its basic operations, in pairs of f32. f32.wgsl defines the same names.

alias real = wide;

fn makeReal(hi: lane, lo: lane) -> real { return wide(hi, lo); }
fn toReal(x: lane) -> real { return wide(x, lane()); }
fn toLane(a: real) -> lane { return a.hi; }
fn widen(a: real) -> wide { return a; }
fn narrow(a: wide) -> real { return a; }
fn pick(c: mask, ifTrue: real, ifFalse: real) -> real { return widePick(c, ifTrue, ifFalse); }

fn neg(a: real) -> real { return wideNeg(a); }
fn add(a: real, b: real) -> real { return wideAdd(a, b); }
fn sub(a: real, b: real) -> real { return wideSub(a, b); }
fn mul(a: real, b: real) -> real { return wideMul(a, b); }
fn div(a: real, b: real) -> real { return wideDiv(a, b); }

// These three check nothing: their callers guard the arguments.
fn rawDiv(a: real, b: real) -> real { return wideQuotient(a, b); }

fn rawSqrt(a: real) -> real {
  // A root may be compiled as a product, and then be fused into the sum below without its rounding.
  let first = opaque(sqrt(a.hi));
  return orderedSum(first, guard(leftOver(a, first, first) / (2.0 * first)));
}

fn rawLess(a: real, b: real) -> mask { return (a.hi < b.hi) | ((a.hi == b.hi) & (a.lo < b.lo)); }

// a times a power of two.
fn scaleExactly(a: real, factor: lane) -> real { return real(a.hi * factor, a.lo * factor); }
