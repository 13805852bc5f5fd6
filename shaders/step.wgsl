// Finishes an attempt: sweeps until SWEEP_RULE ends them, then the commit and the error estimate.
// One loop serves both, so that the solve, which is most of the code, is compiled once. No readback interrupts the
// sweeps: a member that is done waits only for the others in its subgroup.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!enterAttempt(id.x)) { return; }
  var ending = results[report + REPORT_ENDING];
  var sweeps = 0u;
  var rate = orderedNumber(plan + PLAN_EXPECTED_RATE);
  var previous = 0.0;
  var estimating = false;
  let persistent = orders[ROUND_PERSISTENT] != 0u;
  let most = select(tables[scheme + SCHEME_ORDER] + EXTRA_SWEEPS, PERSISTENT_SWEEPS, persistent);
  reportNumber(REPORT_SPEED, 0.0);

  for (var going = ending == CONVERGED; going;) {
    if (estimating) { commit(); } else { residual(sweeps == 0u); }
    var norm = 0.0;
    var levels: vec2f;
    let five = hasFiveStages() && !estimating;
    let groups = select(groupsOf(stageCount()), 2u, estimating);
    for (var turn = 0u; turn < 2u * groups - u32(five); turn++) {
      let g = groups - 1u - turn / 2u;
      let second = turn % 2u == 1u;
      if (FRUGAL == 1u && five) { shareLanes(turn); }
      else if (estimating) { if (second) { keepFirstSolve(); } else if (turn > 0u) { levels = estimate(); } }
      else if (second) { addResidual(g); }
      else { blend(g); }
      solve();
      if (second && !five && !estimating) { norm = max(norm, update(g)); }
    }
    if (FRUGAL == 1u && five) { norm = updateFive(); }

    if (estimating) {
      reportNumber(REPORT_NOISE, max(levels.y, carryErrors()));
      // Sweeps that stall at the level of rounding have gone as far as they can, and a smaller step would not help.
      if (previous <= min(levels.x, ROUNDING_STALL)) { ending = CONVERGED; }
      going = false;
    } else {
      sweeps++;
      if (sweeps > 1u) { rate = min(norm, previous) / max(previous, 1e-30); }
      let wild = norm > WILD_RATE * previous;
      previous = norm;
      let remaining = clamp(rate / max(1.0 - rate, 1e-6), LEAST_REMAINDER, MOST_REMAINDER) * norm;
      let slow = rate > HOPELESS_RATE || remaining * pow(max(rate, 0.01), f32(most - sweeps)) > SWEEP_TOLERANCE;
      let hopeless = wild || (slow && sweeps + 2u >= tables[scheme + SCHEME_ORDER]);
      if (remaining > SWEEP_TOLERANCE && (sweeps == most || (!persistent && sweeps >= PATIENT_SWEEPS && hopeless))) { ending = DIVERGED; }
      estimating = remaining <= SWEEP_TOLERANCE || ending == DIVERGED;
      // A starter that diverged goes on for its speed, which tells the controller how far to shrink it.
      going = (ending == CONVERGED || norm <= ROUNDING_STALL || isStarter()) && !metNonFinite;
    }
  }
  results[report + REPORT_ENDING] = select(ending, NOT_FINITE, metNonFinite);
  results[report + REPORT_SWEEPS] = sweeps;
  reportNumber(REPORT_RATE, rate);
}
