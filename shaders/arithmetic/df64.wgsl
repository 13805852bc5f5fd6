// The type real and its basic operations, in pairs of f32. f32.wgsl defines the same names.

alias real = wide;

fn makeReal(hi: f32, lo: f32) -> real { return wide(hi, lo); }
fn toReal(x: f32) -> real { return wide(x, 0.0); }
fn toF32(a: real) -> f32 { return a.hi; }
fn widen(a: real) -> wide { return a; }
fn narrow(a: wide) -> real { return a; }
fn pick(c: bool, ifTrue: real, ifFalse: real) -> real { return widePick(c, ifTrue, ifFalse); }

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

fn rawLess(a: real, b: real) -> bool { return (a.hi < b.hi) | ((a.hi == b.hi) & (a.lo < b.lo)); }

// a times a power of two.
fn scaleExactly(a: real, factor: f32) -> real { return real(a.hi * factor, a.lo * factor); }
