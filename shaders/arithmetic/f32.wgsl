// The type real and its basic operations, in f32. df64.wgsl defines the same names.

alias real = f32;

fn makeReal(hi: f32, lo: f32) -> real { return hi; }
fn toReal(x: f32) -> real { return x; }
fn toF32(a: real) -> f32 { return a; }
fn widen(a: real) -> wide { return wide(a, 0.0); }
fn narrow(a: wide) -> real { return a.hi + a.lo; }
fn pick(c: bool, ifTrue: real, ifFalse: real) -> real { return select(ifFalse, ifTrue, c); }

fn neg(a: real) -> real { return -a; }
fn add(a: real, b: real) -> real { return a + b; }
fn sub(a: real, b: real) -> real { return a - b; }
fn mul(a: real, b: real) -> real { return a * b; }

fn div(a: real, b: real) -> real {
  let valid = isDivisor(b);
  return select(failedQuotient(a, b), a / select(1.0, b, valid), valid);
}

// These three check nothing: their callers guard the arguments.
fn rawDiv(a: real, b: real) -> real { return a / b; }
fn rawSqrt(a: real) -> real { return sqrt(a); }
fn rawLess(a: real, b: real) -> bool { return a < b; }

// a times a power of two.
fn scaleExactly(a: real, factor: f32) -> real { return a * factor; }
