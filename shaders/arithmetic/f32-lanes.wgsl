// Moves f32 values into and out of the four lanes of a real4.

fn splat(a: real) -> real4 { return real4(a); }
fn laneOf(a: real4, i: u32) -> real { return a[i]; }
fn join(a: real, b: real, c: real, d: real) -> real4 { return real4(a, b, c, d); }
