// The kernel `step`, an invocation for each attempt. It sweeps,
//   W ← W − θ(θ(A − γ)G(W) + γG(W)),   θ = (I − hγJ)⁻¹,
// until convergence.wgsl ends that, and then commits the step and estimates its error.
//
// It reads W and known from `stages`, the factors of θ from `factors`, and how the factorisation
// ended from the report. It writes the spare bank and the rest of the report.
//
// The sweeps and the estimate share one loop, so that the solve, which is most of the code, is
// compiled once. No readback interrupts the sweeps: a member that is done waits only for the others
// in its subgroup.

// What comes before each of the estimate's four solves. The first finds X as the commit left it.
fn prepareEstimate(turn: u32, halfStep: HalfStep, rounding: ptr<function, StageRounding>) {
  if (turn % 2u == 1u) {
    saveFirstSolve();
  } else if (turn > 0u) {
    *rounding = estimate(halfStep);
  }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!enterAttempt(id.x)) { return; }
  // Some of these are promised to be zero, even where the attempt ends before its commit.
  reportNumber(REPORT_LOW_DIFFERENCE, 0.0);
  reportNumber(REPORT_START_SPEED, 0.0);
  reportNumber(REPORT_START_STIFFNESS, 0.0);

  let halfStep = halfStepOfScheme();
  var sweeps = Sweeps();
  sweeps.ending = results[report + REPORT_ENDING];
  sweeps.rate = commandNumber(plan + PLAN_EXPECTED_RATE);
  var going = sweeps.ending == CONVERGED;
  while (going) {
    let estimating = sweeps.areOver;
    if (estimating) {
      commit();
    } else {
      residual(sweeps.count == 0u);
    }

    // A turn is one solve. A sweep takes two for each group of stages, from the last group down,
    // or three in all for five packed stages. The estimate takes four.
    let packs = packsFiveStages() && !estimating;
    let pairs = select(groupsOf(stageCount()), 2u, estimating);
    let turns = 2u * pairs - u32(packs);
    var norm = 0.0;
    var rounding = StageRounding();
    for (var turn = 0u; turn < turns; turn++) {
      let g = pairs - 1u - turn / 2u;
      let isSecond = turn % 2u == 1u;
      // The constant lets a compiler drop this branch before it inlines anything.
      if (SAVES_TRAFFIC && packs) {
        packLanes(turn);
      } else if (estimating) {
        prepareEstimate(turn, halfStep, &rounding);
      } else if (isSecond) {
        addResidual(g);
      } else {
        blend(g);
      }
      solve();
      if (isSecond && !packs && !estimating) {
        norm = max(norm, update(g));
      }
    }
    if (SAVES_TRAFFIC && packs) {
      norm = updateFiveStages();
    }

    if (estimating) {
      reportNumber(REPORT_ROUNDING_ERROR, max(rounding.whenStiff, carryErrors(halfStep)));
      // Sweeps that stall at the level of rounding have gone as far as they can, and a smaller step
      // would not help.
      if (sweeps.lastNorm <= min(rounding.most, ROUNDING_STALL)) {
        sweeps.ending = CONVERGED;
      }
      going = false;
    } else {
      sweeps = afterSweep(sweeps, norm);
      // Sweeps that diverged still get an estimate if they may only have stalled. So does a
      // starter, for its startSpeed, which tells the controller how far to shrink it.
      let isWorthGoingOn = sweeps.ending == CONVERGED || norm <= ROUNDING_STALL || isStarter();
      going = isWorthGoingOn && !metNonFinite;
    }
  }
  results[report + REPORT_ENDING] = select(sweeps.ending, NOT_FINITE, metNonFinite);
  results[report + REPORT_SWEEPS] = sweeps.count;
  reportNumber(REPORT_RATE, sweeps.rate);
}
