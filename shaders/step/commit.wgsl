// Writes the attempt's outcome to the spare bank, which the controller makes the accepted one if
// the step passes:
//   y + W_end, as a compensated sum,   and the divided differences d₁, d₂, … of W at the nodes.
// It runs by state, and leaves in X what the estimate solves for, in place of the stages: the
// differences past the order, and the errors that truncation and rounding have left so far.

// The norms that the report has of the differences.
struct DifferenceNorms {
  high: f32,
  low: f32,
  speed: f32,
  startStiffness: f32,
  // One of the BREACH constants, as a number of which a team can take the largest.
  breach: f32,
}

// Turns the differences of one degree less into those of this degree, of which the first is
// d_degree. A starter's last node is doubled, so its first difference there is the slope.
fn divide(v: ptr<function, Nodes>, degree: u32, startSlope: real) {
  let doubled = select(MOST_NODES, stageCount(), isStarter() && degree == 1u);
  for (var n = 0u; n < MOST_NODES - 1u; n++) {
    let inverseGap = coefficient(scheme + SCHEME_INVERSE_GAPS, (degree - 1u) * MOST_NODES + n);
    let quotient = mul(sub((*v)[n + 1u], (*v)[n]), inverseGap);
    (*v)[n] = pick(n == doubled, startSlope, quotient);
  }
}

fn storeDifference(i: u32, degree: u32, difference: wide) {
  let at = spare + differenceAt(i, degree);
  setStateWord(at, difference.hi);
  if (REAL_WORDS == 2u) {
    setStateWord(at + M, difference.lo);
  }
}

// Stores one state's differences for later steps and for the estimate, and measures them.
fn commitDifferences(i: u32, nodes: Nodes, weight: f32, norms: ptr<function, DifferenceNorms>) {
  let order = schemeOrder();
  let highDegree = tables[scheme + SCHEME_HIGH_DEGREE];
  let nextWeight = tableNumber(scheme + SCHEME_NEXT_DIFFERENCE_WEIGHT);
  var startSlope = real();
  if (isStarter()) {
    startSlope = neg(G(stageCount(), i));
    let speed = weighted(toF32(startSlope), weight);
    let movement = weighted(toF32(nodes[0]), weight);
    (*norms).speed = max((*norms).speed, speed);
    (*norms).startStiffness = max((*norms).startStiffness, speed / (1.0 + movement));
  } else {
    (*norms).speed = max((*norms).speed, weighted(toF32(nodes[0]), weight) / schemeAdvance());
  }
  for (var column = 0u; column < ERROR_COLUMNS; column++) {
    setX(column, i, real());
  }

  var v = nodes;
  for (var degree = 1u; degree < tables[scheme + SCHEME_NODES]; degree++) {
    divide(&v, degree, startSlope);
    if (degree <= HIGHEST_ORDER) {
      storeDifference(i, degree, widen(v[0]));
    }
    if (degree > order) {
      setX(degree - order - 1u, i, v[0]);
    }
    if (degree == highDegree || degree == highDegree + 1u) {
      let share = select(nextWeight, 1.0, degree == highDegree);
      (*norms).high = max((*norms).high, weighted(share * toF32(v[0]), weight));
    } else if (degree + 2u == highDegree && !isStarter()) {
      (*norms).low = max((*norms).low, weighted(toF32(v[0]), weight));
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
  let sampled = toF32(workAt(WORK_ROUNDING + i));
  let inDerivative = ROUNDING_IN_DERIVATIVE * ROUNDOFF * duration * sampled;
  let inIncrement = roundoffs * ROUNDOFF * toF32(increment) * randomFactor(i);
  return stateWord(bank + BANK_DRIFT + i) + inDerivative + inIncrement;
}

// Stores the absolute tolerance from here on. It rises with the state, and also falls with one that
// can grow back. Gives the breach if it would so fall out of range.
fn commitAtol(i: u32, traits: u32, atol: f32, start: f32, end: f32) -> u32 {
  if (atolShare == 0.0) { return BREACH_NONE; }
  let regrows = (traits & TRAIT_REGROWS) != 0u;
  let shrinks = regrows & isDivisor(end) & (abs(end) < abs(start));
  let kept = atol * select(1.0, abs(end) / select(1.0, abs(start), shrinks), shrinks);
  let next = max(kept, atolShare * abs(end));
  setStateWord(spare + BANK_ATOL + i, max(next, LEAST_ATOL));
  return select(BREACH_NONE, BREACH_VANISHES, (next < LEAST_ATOL) & (atol > LEAST_ATOL));
}

// Whether a state that cannot be negative goes past halfway from min(y, 0) to −atol.
fn undershoots(traits: u32, nodes: Nodes, atol: f32, start: f32) -> bool {
  var deepest = 0.0;
  for (var node = 0u; node < MOST_STAGES; node++) {
    deepest = min(deepest, select(0.0, toF32(nodes[node]), node < stageCount()));
  }
  let halfway = 0.5 * (min(start, 0.0) - atol);
  return ((traits & TRAIT_NON_NEGATIVE) != 0u) & (deepest < 0.0) & (start + deepest < halfway);
}

// Gives this invocation's part of the norms.
fn commit() -> DifferenceNorms {
  let roundoffs = roundoffsInIncrement();
  var norms = DifferenceNorms();
  for (var i = rank; i < M; i += TEAM) {
    let atol = atolIn(bank, i);
    let start = wideComponentAt(bank + BANK_Y + i);
    let truncation = stateWord(bank + BANK_TRUNCATION + i);
    let nodes = finalNodesOf(i);
    let traits = traitsOf(i);
    let end = wideAdd(start, widen(nodes[0]));
    let weight = weightOf(atol, toReal(start.hi), toReal(end.hi));
    let rounding = roundingSoFar(i, nodes[0], roundoffs);
    let isNegative = undershoots(traits, nodes, atol, start.hi);
    let vanishing = commitAtol(i, traits, atol, start.hi, end.hi);
    let breach = select(vanishing, BREACH_NEGATIVE, isNegative);
    norms.breach = max(norms.breach, f32(breach));
    metNonFinite |= !isFinite(end.hi);

    setStateWord(spare + BANK_Y + i, end.hi);
    setStateWord(spare + BANK_Y + M + i, end.lo);
    setX(TRUNCATION_COLUMN, i, toReal(truncation));
    setX(ROUNDING_COLUMN, i, toReal(rounding));
    commitDifferences(i, nodes, weight, &norms);
  }
  return norms;
}
