// A sweep starts from W⁺, in which a state that cannot be negative is raised to zero. `Plan` in
// interface.ts explains why, and when it is left where it is.

// No value in f32's range is below this.
const UNBOUNDED = -3.4e38;

struct Bounds {
  // The least that the equations may see of a state, and the least increment in W⁺.
  value: real,
  increment: real,
}

fn boundsOf(traits: u32, y: real, leavesNegatives: bool) -> Bounds {
  let isBounded = (traits & TRAIT_NON_NEGATIVE) != 0u;
  let isLeft = leavesNegatives & hasMinus(toF32(y));
  let none = toReal(UNBOUNDED);
  return Bounds(pick(isBounded, real(), none), pick(isBounded, pick(isLeft, real(), neg(y)), none));
}

fn raised(a: real, least: real) -> real { return pick(rawLess(a, least), least, a); }
