// Random factors for samples of rounding. They depend only on their number and on the member's own count of attempts.

fn hashed(n: u32, seed: u32) -> f32 {
  var bits = (seed * 0x9e3779b9u) ^ ((n + 1u) * 0x85ebca6bu);
  bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
  bits = (bits ^ (bits >> 12u)) * 0x297a2d39u;
  return f32(bits >> 8u) * (2.0 / 16777216.0) - 1.0;
}

// Part of each is the same at every step, as the rounding of a state at rest is.
fn scatter(n: u32) -> f32 { return hashed(n, orders[plan + PLAN_SEED] + 1u) + ROUNDING_STEADY * hashed(n, 0u); }
