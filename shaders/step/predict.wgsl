// The kernel `predict`, a team for each attempt. It opens a step, from the history's polynomial P
// at the new step size (ρ = h / h_old):
//   W = P(ρ x)   at every node x.
// At the stages that is the first guess, and it is cut short where its terms stop falling. A
// starter has no history, and begins from W = 0. The kernel also evaluates what depends on time
// alone at each stage.
//
// It reads the accepted bank, and writes W and the time values to `work`.

// A stage's time, counted back from the step's end so that the last is exactly the one planned.
fn clockTime() -> wide {
  let stepsBack = tableWide(scheme + SCHEME_BACK + 2u * crew);
  let timeBack = wideMul(stepsBack, commandWide(plan + PLAN_H));
  let start = commandWide(plan + PLAN_FROM);
  let end = commandWide(plan + PLAN_TO);
  return widePick(crew == stageCount(), start, wideSub(end, timeBack));
}

// The input and output of the model's `clock` and `time`.
fn timeValue(i: u32) -> real { return workAt(timeValueAt(crew, i)); }
fn setOutput(i: u32, value: real) { setWorkAt(timeValueAt(crew, i), value); }

// How many times larger than those before it a term of the first guess may be.
fn mostTermGrowth(ratio: f32) -> f32 {
  // In f32 the late terms are mostly rounding, which must not be let through.
  if (REAL_WORDS == 1u) { return TERM_GROWTH; }
  let room = STEADY_ORDER / (f32(schemeOrder()) * max(ratio, 1.0));
  return max(room * room * room * room, TERM_GROWTH);
}

// Past the point where the terms at the step's end stop falling, extrapolation only magnifies their
// errors. A term is compared with the two before it, since a single one is small wherever its
// derivative changes sign.
fn fallingDegree(d: Differences, points: Points, order: u32, end: f32, mostGrowth: f32) -> u32 {
  var degree = order;
  var basis = 1.0;
  var last = 0.0;
  var beforeLast = 0.0;
  for (var j = 0u; j < HIGHEST_ORDER; j++) {
    basis *= end - toF32(points[j]);
    let term = magnitude(d[j]) * basis;
    let rises = (j >= 2u) & (term >= mostGrowth * max(last, beforeLast));
    degree = select(degree, min(degree, j), rises);
    beforeLast = last;
    last = term;
  }
  return degree;
}

// By state.
fn predictNodes() {
  let order = select(schemeOrder(), 0u, isStarter());
  let stages = stageCount();
  let ratio = commandReal(plan + PLAN_RATIO);
  let end = toF32(ratio) * schemeAdvance();
  let mostGrowth = mostTermGrowth(toF32(ratio));
  let points = historyPoints();
  let leavesNegatives = planHas(SUBJECT_LEAVES_NEGATIVES);
  for (var i = rank; i < M; i += TEAM) {
    let d = differencesOf(i);
    let least = boundsOf(traitsOf(i), startValue(i), leavesNegatives).increment;
    let guessDegree = fallingDegree(d, points, order, end, mostGrowth);
    for (var node = 0u; node < MOST_NODES; node++) {
      let x = mul(ratio, coefficient(scheme + SCHEME_ABSCISSAE, node));
      let degree = select(order, guessDegree, node < stages);
      let value = polynomial(d, points, degree, x);
      setW(node, i, pick(node < stages, raised(value, least), value));
    }
  }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) local: u32) {
  let working = enterTeam(workgroup.x, local);
  let hasStage = working && crew < evaluatedCount();
  clock(hasStage);
  endLevel();
  time(hasStage);
  if (working) {
    predictNodes();
  }
  finish();
}
