// Writes the attempt's outcome to the spare bank, which the controller makes the accepted one if
// the step passes:
//   y + W_end, as a compensated sum,   and the divided differences d₁, d₂, … of the step's nodes.
// The nodes are, newest first, the stages (W), the start (zero) and the old points (`scalars`).
//
// It leaves in X what the estimate solves for: the differences past the order in the first lanes,
// and in the others the errors that truncation and rounding have left so far.

// One state's values at the nodes, which become its divided differences in place. Three zeros
// follow the last node, for the lanes of X that a scheme does not fill.
alias Nodes = array<real, MOST_NODES + 3u>;

fn gatherNodes(i: u32, v: ptr<function, Nodes>) {
  let count = stageCount();
  var W: real4;
  for (var stage = 0u; stage < count; stage++) {
    if (stage % 4u == 0u) {
      W = latestIncrements(stage / 4u, i);
    }
    (*v)[count - 1u - stage] = laneOf(W, stage % 4u);
  }
  (*v)[count] = real();
  for (var n = 0u; n < tables[scheme + SCHEME_PAST_COUNT]; n++) {
    (*v)[count + 1u + n] = scalarAt(SCALARS_PAST + n * M + i);
  }
}

fn storeDifference(i: u32, degree: u32, difference: wide) {
  let at = spare + differenceAt(i, degree);
  setStateWord(at, difference.hi);
  if (REAL_WORDS == 2u) {
    setStateWord(at + 1u, difference.lo);
  }
}

// Leaves the difference of each degree in v[degree], and stores those that a later step can use.
fn divideDifferences(i: u32, v: ptr<function, Nodes>, startSlope: real) {
  let nodes = tables[scheme + SCHEME_NODES];
  var gap = 0u;
  for (var degree = 1u; degree < nodes; degree++) {
    var before = (*v)[degree - 1u];
    for (var n = degree; n < nodes; n++) {
      let here = (*v)[n];
      (*v)[n] = mul(sub(here, before), coefficient(scheme + SCHEME_INVERSE_GAPS, gap));
      before = here;
      gap++;
    }
    // The starter's last node is doubled, so its first difference is the slope there.
    if (degree == 1u && isStarter()) {
      (*v)[nodes - 1u] = startSlope;
    }
    if (degree <= HIGHEST_ORDER) {
      storeDifference(i, degree, widen((*v)[degree]));
    }
  }
}

// The rounding in a step's increment, in roundoffs. A step that more than doubles extrapolates its
// past from the history, and with it the history's rounding.
fn roundoffsInIncrement() -> f32 {
  let stretch = max(0.5 * commandNumber(plan + PLAN_RATIO), 0.5);
  return ROUNDING_IN_INCREMENT + ROUNDING_IN_GROWTH * pow(stretch, f32(schemeOrder() + 2u));
}

// The error that rounding has left so far, plus a sample of this step's: in f, over the step, and
// in the increment.
fn roundingSoFar(i: u32, increment: real, roundoffs: f32) -> f32 {
  let duration = commandNumber(plan + PLAN_H) * schemeAdvance();
  let sampled = toLane(scalarAt(SCALARS_ROUNDING + i));
  let inDerivative = ROUNDING_IN_DERIVATIVE * ROUNDOFF * duration * sampled;
  let inIncrement = roundoffs * ROUNDOFF * toLane(increment) * randomFactor(i);
  return stateWord(bank + BANK_DRIFT + i) + inDerivative + inIncrement;
}

// Whether X has a lane for the truncation error. From order 12 on, the differences need it.
fn followsTruncation() -> bool { return tables[scheme + SCHEME_NODES] <= schemeOrder() + 3u; }

fn commit() {
  let order = schemeOrder();
  let highDegree = tables[scheme + SCHEME_HIGH_DEGREE];
  let nextDifferenceWeight = tableNumber(scheme + SCHEME_NEXT_DIFFERENCE_WEIGHT);
  let roundoffs = roundoffsInIncrement();
  var highDifference = 0.0;
  var lowDifference = 0.0;
  var startSpeed = 0.0;
  var startStiffness = 0.0;
  var v: Nodes;
  for (var i = 0u; i < M; i++) {
    gatherNodes(i, &v);
    let increment = v[0];
    let start = stateWide(bank + valueAt(i));
    let end = wideAdd(start, widen(increment));
    setStateWord(spare + valueAt(i), end.hi);
    setStateWord(spare + valueAt(i) + 1u, end.lo);
    metNonFinite |= !isFinite(end.hi);

    // h f(t₀, y₀), from the residual of the starter's extra stage.
    var startSlope = real();
    if (isStarter()) {
      startSlope = neg(laneOf(G(stageCount() / 4u, i), stageCount() % 4u));
    }
    divideDifferences(i, &v, startSlope);

    var thirdLane = v[order + 3u];
    if (followsTruncation()) {
      thirdLane = toReal(stateWord(bank + BANK_TRUNCATION + i));
    }
    let rounding = toReal(roundingSoFar(i, increment, roundoffs));
    setX(i, join(v[order + 1u], v[order + 2u], thirdLane, rounding));

    let weight = weightOf(i, toReal(start.hi), toReal(end.hi));
    let high = toLane(v[highDegree]);
    let next = nextDifferenceWeight * toLane(v[highDegree + 1u]);
    let low = toLane(v[highDegree - 2u]);
    let sizes = weighted(lane4(high, next, low, toLane(startSlope)), weight);
    highDifference = max(highDifference, max(sizes.x, sizes.y));
    if (isStarter()) {
      let movement = weighted(lane4(toLane(increment)), weight).x;
      startSpeed = max(startSpeed, sizes.w);
      startStiffness = max(startStiffness, sizes.w / (1.0 + movement));
    } else {
      lowDifference = max(lowDifference, sizes.z);
    }
  }
  reportNumber(REPORT_HIGH_DIFFERENCE, highDifference);
  reportNumber(REPORT_LOW_DIFFERENCE, lowDifference);
  reportNumber(REPORT_START_SPEED, startSpeed);
  reportNumber(REPORT_START_STIFFNESS, startStiffness);
}
