// The deferred-correction estimate. With d the divided differences past the order, each stage's
// local error is
//   errorOnce · θd + errorTwice · θ²d,
// which is the sweep's blend applied to (D_{k+1} − D_k) W. The first group's G holds θd, and X
// holds θ²d.
//
// Their lanes z and w carry the errors that truncation and rounding have left in the state, through
// the first half of the step. Two more solves take those through the second, and they are then
// written to the spare bank.

fn saveFirstSolve() {
  for (var i = 0u; i < M; i++) {
    setG(0u, i, X(i));
  }
}

// The rows of errorOnce or errorTwice for one group of stages.
fn errorWeights(matrix: u32, g: u32) -> mat3x4f {
  const COLUMN = WORDS_OF_FOUR * GROUPS;
  let at = scheme + matrix + WORDS_OF_FOUR * g;
  return mat3x4f(tableLanes(at), tableLanes(at + COLUMN), tableLanes(at + 2u * COLUMN));
}

// θ moves an error on by γh of time, and bθ² − (b − 1)θ by (b + 1)γh. Both preserve conserved sums,
// and up to b = 1 + √2 both damp oscillations. That covers half a step up to order 6.
struct HalfStep {
  b: f32,
  // The multiples of γh in a whole step that two such halves do not cover.
  uncovered: f32,
}

fn halfStepOfScheme() -> HalfStep {
  const LARGEST_B = 2.4;
  let multiples = 0.5 * schemeAdvance() / tableNumber(scheme + SCHEME_GAMMA);
  let b = min(multiples - 1.0, LARGEST_B);
  return HalfStep(b, 2.0 * (multiples - 1.0 - b));
}

fn movedOn(once: lane4, twice: lane4, b: f32) -> lane4 { return once + b * (twice - once); }

// What a rounding error is divided by. A problem that magnifies truncation magnifies rounding too,
// in any precision. But rounding also shows up in the estimate of truncation, so only a large one
// counts.
fn allowance(truncation: f32) -> f32 {
  return 1.0 + ROUNDING_BESIDE_TRUNCATION * max(truncation - ROUNDING_LEAST_TRUNCATION, 0.0);
}

fn weightOverStep(i: u32) -> f32 {
  return weightOf(i, startValue(i), stateReal(spare + valueAt(i)));
}

// Norms of the rounding in a step's stages: at its most, and the share that stiff states feel.
struct StageRounding { most: f32, whenStiff: f32 }

// Reports the local error, and leaves in X the carried errors at the middle of the step.
fn estimate(halfStep: HalfStep) -> StageRounding {
  let groups = groupsOf(stageCount());
  let lastLane = lastStage() % 4u;
  let hasTruncation = followsTruncation();
  var errorOnce: array<mat3x4f, GROUPS>;
  var errorTwice: array<mat3x4f, GROUPS>;
  for (var g = 0u; g < groups; g++) {
    errorOnce[g] = errorWeights(SCHEME_ERROR_ONCE, g);
    errorTwice[g] = errorWeights(SCHEME_ERROR_TWICE, g);
  }

  var error = lane4();
  var rounding = StageRounding();
  for (var i = 0u; i < M; i++) {
    let once = toLane4(G(0u, i));
    let twice = toLane4(X(i));
    let weight = weightOverStep(i);
    var localError: lane4;
    for (var g = 0u; g < groups; g++) {
      localError = errorOnce[g] * once.xyz + errorTwice[g] * twice.xyz;
      error = max(error, weighted(localError, weight));
    }

    let halfway = movedOn(once, twice, halfStep.b);
    let truncation = select(0.0, halfway.z + localError[lastLane], hasTruncation);
    let whenStiff = ROUNDING_WHEN_STIFF * (once.w - twice.w);
    let sizes = weighted(lane4(once.w, whenStiff, truncation, 0.0), weight);
    rounding.most = max(rounding.most, sizes.x);
    rounding.whenStiff = max(rounding.whenStiff, sizes.y / allowance(sizes.z));
    setX(i, join(real(), real(), toReal(truncation), toReal(halfway.w)));
  }
  reportNumber(REPORT_ERROR, largestOf(error));
  return rounding;
}

// Stores the carried errors at the step's end, and gives the norm of the rounding there.
fn carryErrors(halfStep: HalfStep) -> f32 {
  // pow is undefined at zero and below.
  const LEAST_DECAY = 0.01;
  var rounding = 0.0;
  for (var i = 0u; i < M; i++) {
    let once = toLane4(G(0u, i));
    let twice = toLane4(X(i));
    let start = startValue(i);
    let weight = weightOverStep(i);

    // Truncation excuses rounding, so it must not be overrated: it is made to shrink with a state
    // that shrinks.
    let shrinkage = weightOf(i, start, start) / weight;
    var errors = movedOn(once, twice, halfStep.b) * lane4(0.0, 0.0, shrinkage, 1.0);

    // Above order 6 the error in a state that collapses would lag behind, and seem to outgrow the
    // tolerance. So it goes on decaying over the time that is not covered.
    let decays = isFinite(twice.w) && isDivisor(once.w) && abs(twice.w) < abs(once.w);
    if (halfStep.uncovered > 0.0 && decays) {
      let decay = max(twice.w / once.w, LEAST_DECAY);
      errors.w *= max(shrinkage, pow(decay, halfStep.uncovered));
    }

    let sizes = weighted(errors, weight);
    rounding = max(rounding, sizes.w / allowance(sizes.z));
    setStateWord(spare + BANK_TRUNCATION + i, errors.z);
    setStateWord(spare + BANK_DRIFT + i, errors.w);
  }
  return rounding;
}
