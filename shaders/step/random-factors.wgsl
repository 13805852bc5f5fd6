// Random factors for samples of rounding. They depend only on their number and on the member's own
// count of attempts, so a member's result does not depend on its slot or its neighbours.

// A number from -1 to 1. Odd multipliers and shifts mix the bits, and the leading 24 are used.
fn hashed(n: u32, seed: u32) -> f32 {
  var bits = (seed * 0x9e3779b9u) ^ ((n + 1u) * 0x85ebca6bu);
  bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
  bits = (bits ^ (bits >> 12u)) * 0x297a2d39u;
  return f32(bits >> 8u) * (2.0 / 16777216.0) - 1.0;
}

// Part of each is the same at every step, as the rounding of a state at rest is.
fn randomFactor(n: u32) -> f32 {
  let changing = hashed(n, commands[plan + PLAN_ATTEMPTS] + 1u);
  return changing + ROUNDING_STEADY * hashed(n, 0u);
}
