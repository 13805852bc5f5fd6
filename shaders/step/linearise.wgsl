// The kernel `linearise`, an invocation for each attempt:
//   J = ∂f/∂y (t_end, y + W_end),   and a sample of the rounding error of each derivative there.
// W_end is the first guess of the step's end. Taken any earlier, a Jacobian could be far stiffer
// than the end, and would then make a wrong end look converged.
//
// It reads y from the accepted bank, the time values from `stages` and the guess from `scalars`. It
// writes J's entries to `scalars`, and the rounding errors directly after them.

var<private> endLane: u32;

// Past the last state come the random factors of the rounding errors.
fn stateValue(i: u32) -> real {
  if (i >= M) {
    return toReal(randomFactor(i));
  }
  return add(startValue(i), scalarAt(SCALARS_END_GUESS + i));
}

fn timeValue(i: u32) -> real { return laneOf(timeValues(group, i), endLane); }
fn setOutput(i: u32, value: real) { setScalarAt(SCALARS_JACOBIAN + i, value); }

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!enterAttempt(id.x)) { return; }
  group = lastStage() / 4u;
  endLane = lastStage() % 4u;
  linearise();
}
