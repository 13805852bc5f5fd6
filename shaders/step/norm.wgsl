// A norm is the largest component, in units of that component's tolerance:
//   ‖v‖ = max |v_i| / (atol_i + rtol · min(|y_i at the start|, |y_i at the end|)).

// Set when a norm meets NaN or infinity, which max would lose.
var<private> metNonFinite: bool;

// One over the tolerance. It takes the smaller end of the step, as a state can collapse within one.
fn weightOf(i: u32, start: real, end: real) -> f32 {
  let size = min(magnitude(start), magnitude(end));
  return 1.0 / (stateWord(STATE_ATOL + i) + commandNumber(ROUND_RTOL) * size);
}

fn weighted(value: lane4, weight: f32) -> lane4 {
  let size = abs(value) * weight;
  let finite = isFinite4(value) & isFinite4(size);
  metNonFinite |= !all(finite);
  return select(lane4(), size, finite);
}

fn largestOf(a: lane4) -> f32 { return max(max(a.x, a.y), max(a.z, a.w)); }
