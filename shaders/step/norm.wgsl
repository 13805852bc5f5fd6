// A norm is the largest component, in units of that component's tolerance:
//   ‖v‖ = max |v_i| / (atol_i + rtol · min(|y_i at the start|, |y_i at the end|)).
// Each invocation takes it over its own states, and `largestInTeam` then over them all. A maximum
// is exact, so it does not matter how the states are shared out.

// One over the tolerance. It takes the smaller end of the step, as a state can collapse within one.
// An atol that follows the state is far too small for one that sets out from zero, so then only the
// end counts.
fn weightOf(atol: f32, start: real, end: real) -> f32 {
  let smaller = min(magnitude(start), magnitude(end));
  let size = select(smaller, magnitude(end), atolShare > 0.0);
  return 1.0 / (atol + commandNumber(ROUND_RTOL) * size);
}

fn weighted(value: f32, weight: f32) -> f32 {
  let size = abs(value) * weight;
  let finite = isFinite(value) & isFinite(size);
  metNonFinite |= !finite;
  return select(0.0, size, finite);
}
