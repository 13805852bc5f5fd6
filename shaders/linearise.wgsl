// The Jacobian's entries, and the rounding error of each derivative, at the first guess of the step's end.
// Taken any earlier, a Jacobian could be far stiffer than the end, and would then make a wrong end look converged.

var<private> endLane: u32;

// Past the last state come the random factors of the rounding errors.
fn stateValue(i: u32) -> real {
  if (i >= M) { return toReal(scatter(i)); }
  return add(startValue(i), scalarAt(SCALARS_END_GUESS + i));
}

fn timeValue(i: u32) -> real { return laneOf(timeValues(group, i), endLane); }
fn setOutput(i: u32, value: real) { setScalarAt(SCALARS_JACOBIAN + i, value); }

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!enterAttempt(id.x)) { return; }
  group = (stageCount() - 1u) / 4u;
  endLane = (stageCount() - 1u) % 4u;
  linearise();
}
