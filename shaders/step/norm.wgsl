// A norm is the largest component, in units of that component's tolerance:
//   ‖v‖ = max |v_i| / (atol_i + rtol · min(|y_i at the start|, |y_i at the end|)).
// Each invocation takes it over its own states, and `largestInTeam` then over them all. A maximum
// is exact, so it does not matter how the states are shared out.

// Set when a norm meets NaN or infinity, which max would lose.
var<private> metNonFinite: bool;

// One over the tolerance. It takes the smaller end of the step, as a state can collapse within one.
fn weightOf(i: u32, start: real, end: real) -> f32 {
  let size = min(magnitude(start), magnitude(end));
  return 1.0 / (stateWord(STATE_ATOL + i) + commandNumber(ROUND_RTOL) * size);
}

fn weighted(value: f32, weight: f32) -> f32 {
  let size = abs(value) * weight;
  let finite = isFinite(value) & isFinite(size);
  metNonFinite |= !finite;
  return select(0.0, size, finite);
}

var<workgroup> ownNorms: array<f32, WORKGROUP>;

// Gives the whole team the largest of its norms, and tells it if any met a value that is not
// finite. The whole workgroup must call it together.
fn largestInTeam(own: f32) -> f32 {
  // No norm is negative, so that can stand for one that is not finite.
  ownNorms[rank * TILE + team] = select(own, -1.0, metNonFinite);
  workgroupBarrier();
  var largest = 0.0;
  for (var other = 0u; other < TEAM; other++) {
    let norm = ownNorms[other * TILE + team];
    largest = max(largest, norm);
    metNonFinite |= norm < 0.0;
  }
  workgroupBarrier();
  return largest;
}
