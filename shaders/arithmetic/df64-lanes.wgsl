// Moves pairs into and out of the four lanes of a real4.

fn splat(a: real) -> real4 { return splatWide(a); }
fn laneOf(a: real4, i: u32) -> real { return real(a.hi[i], a.lo[i]); }

fn join(a: real, b: real, c: real, d: real) -> real4 {
  return real4(lane4(a.hi, b.hi, c.hi, d.hi), lane4(a.lo, b.lo, c.lo, d.lo));
}
