// The kernel `linearise`, a team for each attempt:
//   J = ∂f/∂y (t_end, y + W_end),   and a sample of the rounding error of each derivative there.
// W_end is the first guess of the step's end. Taken any earlier, a Jacobian could be far stiffer
// than the end, and would then make a wrong end look converged.
//
// It reads y from the accepted bank, and the guess and the time values from `work`. There it writes
// J's entries, and the rounding errors directly after them.

var<private> lastStage: u32;

// Past the last state come the random factors of the rounding errors.
fn stateValue(i: u32) -> real {
  if (i >= M) {
    return toReal(randomFactor(i));
  }
  return add(startValue(i), W(0u, i));
}

fn timeValue(i: u32) -> real { return workAt(timeValueAt(lastStage, i)); }
fn setOutput(i: u32, value: real) { setWorkAt(WORK_JACOBIAN + i, value); }

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) local: u32) {
  let working = enterTeam(workgroup.x, local);
  lastStage = stageCount() - 1u;
  linearise(working);
  finish();
}
