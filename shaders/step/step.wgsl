// The kernel `step`, a team for each attempt. It sweeps,
//   W ← W − θ(θ(A − γ)G(W) + γG(W)),   θ = (I − hγJ)⁻¹,
// until convergence.wgsl ends that, and then commits the step and estimates its error.
//
// It reads W from `work`, the factors of θ from `factors`, and how the factorisation ended from the
// report. It writes the spare bank and the rest of the report.
//
// No readback interrupts the sweeps. A team that is done waits only for the others in its
// workgroup, and they then commit together.

var<workgroup> teamsAtWork: array<u32, TEAMS>;

// Every invocation of the workgroup gets the same answer.
fn isAnyTeam(busy: bool) -> bool {
  if (rank == 0u) {
    teamsAtWork[team] = u32(busy);
  }
  let teams = workgroupUniformLoad(&teamsAtWork);
  var count = 0u;
  for (var other = 0u; other < TEAMS; other++) {
    count += teams[other];
  }
  return count > 0u;
}

// 2, which the compiler cannot know. The solve is most of the code, and must not be unrolled.
fn twice() -> u32 { return 2u + commands[ROUND_ZERO]; }

// X ← θX, a crew for each of so many stages or columns.
fn solveByStage(busy: bool, count: u32) {
  meet();
  solve(busy && crew < count);
  meet();
}

// Gives the norm of the correction.
fn sweep(busy: bool) -> f32 {
  meet();
  rhs(busy && crew < evaluatedCount());
  meet();
  var ownNorm = 0.0;
  if (busy) {
    residualAndBlend();
  }
  for (var solves = 1u; solves <= twice(); solves++) {
    solveByStage(busy, stageCount());
    if (busy && solves == 1u) {
      addResidual();
    }
  }
  if (busy) {
    ownNorm = update();
  }
  return largestInTeam(ownNorm);
}

fn sweepUntilDone(start: Sweeps, working: bool) -> Sweeps {
  var sweeps = start;
  var busy = working;
  if (busy) {
    startStages();
  }
  while (isAnyTeam(busy)) {
    let norm = sweep(busy);
    if (busy) {
      sweeps = afterSweep(sweeps, norm / commandNumber(plan + PLAN_STRICTNESS));
      busy = sweeps.ending == UNFINISHED && !metNonFinite;
    }
  }
  return sweeps;
}

// Two solves for each half of the step. Gives this invocation's part of the norms.
fn estimateErrors(busy: bool) -> ErrorNorms {
  var norms = ErrorNorms();
  for (var solves = 1u; solves <= 2u * twice(); solves++) {
    solveByStage(busy, ESTIMATE_COLUMNS);
    if (busy && solves % 2u == 1u) {
      saveFirstSolve();
    } else if (busy && solves == 2u) {
      estimate(&norms);
    } else if (busy) {
      carryErrors(&norms);
    }
  }
  return norms;
}

// The whole workgroup must call this together.
fn reportNorm(working: bool, field: u32, own: f32) {
  let norm = largestInTeam(own);
  if (working && rank == 0u) {
    reportNumber(field, norm);
  }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) local: u32) {
  let working = enterTeam(workgroup.x, local);
  var start = Sweeps();
  var isFactorised = false;
  if (working) {
    let verdict = results[report + REPORT_STATUS];
    isFactorised = verdict == FACTORISED;
    start.ending = select(UNFINISHED, verdict, verdict == SINGULAR || verdict == NOT_FINITE);
    start.rate = commandNumber(plan + PLAN_EXPECTED_RATE);
  }
  // The status is written again below, after the whole team has read it.
  storageBarrier();
  var sweeps = sweepUntilDone(start, isFactorised);
  let lastNorm = sweeps.lastNorm * commandNumber(plan + PLAN_STRICTNESS);

  // Sweeps that diverged still get an estimate if they may only have stalled. So does a starter,
  // for its speed, which tells the controller how far to shrink it.
  let isWorthIt = sweeps.ending == CONVERGED || lastNorm <= ROUNDING_STALL || isStarter();
  let commits = isFactorised && isWorthIt && !metNonFinite;
  var differences = DifferenceNorms();
  if (commits) {
    differences = commit();
  }
  let errors = estimateErrors(commits);
  reportWatched(commits);

  reportNorm(working, REPORT_ERROR, errors.local);
  reportNorm(working, REPORT_ROUNDING_ERROR, errors.roundingLeft);
  reportNorm(working, REPORT_HIGH_DIFFERENCE, differences.high);
  reportNorm(working, REPORT_LOW_DIFFERENCE, differences.low);
  reportNorm(working, REPORT_SPEED, differences.speed);
  reportNorm(working, REPORT_START_STIFFNESS, differences.startStiffness);

  let breach = largestInTeam(differences.breach);

  // Sweeps that stall at the level of rounding have gone as far as they can, and a smaller step
  // would not help.
  let roundingInStages = largestInTeam(errors.roundingInStages);
  if (commits && sweeps.ending == DIVERGED && lastNorm <= min(roundingInStages, ROUNDING_STALL)) {
    sweeps.ending = CONVERGED;
  }
  if (working && rank == 0u) {
    let ending = select(sweeps.ending, NOT_FINITE, metNonFinite);
    let details = (u32(breach) << STATUS_BREACH_SHIFT) | (sweeps.count << STATUS_SWEEPS_SHIFT);
    results[report + REPORT_STATUS] = ending | details;
    reportNumber(REPORT_RATE, sweeps.rate);
    if (ending == UNFINISHED) {
      breakSeal();
    }
  }
  finish();
}
