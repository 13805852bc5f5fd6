// The deferred-correction estimate. With d the divided differences past the order, each stage's
// local error is
//   errorOnce · θd + errorTwice · θ²d,
// which is the sweep's blend applied to (D_{k+1} − D_k) W. In their first columns, G holds θd and X
// holds θ²d. All of this runs by state.
//
// Two more columns carry the errors that truncation and rounding have left in the state, through
// the first half of the step. Two more solves take those through the second, and they are then
// written to the spare bank.

const TRUNCATION_COLUMN = ERROR_COLUMNS;
const ROUNDING_COLUMN = ERROR_COLUMNS + 1u;

fn saveFirstSolve() {
  for (var i = rank; i < M; i += TEAM) {
    for (var column = 0u; column < ESTIMATE_COLUMNS; column++) {
      setG(column, i, X(column, i));
    }
  }
}

// One state's item of a column, after one solve and after two.
struct Solved { once: f32, twice: f32 }

fn solvedAt(column: u32, i: u32) -> Solved {
  return Solved(toF32(G(column, i)), toF32(X(column, i)));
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
  let multiples = 0.5 * schemeAdvance() / toF32(schemeGamma());
  let b = min(multiples - 1.0, LARGEST_B);
  return HalfStep(b, 2.0 * (multiples - 1.0 - b));
}

fn movedOn(error: Solved, halfStep: HalfStep) -> f32 {
  return error.once + halfStep.b * (error.twice - error.once);
}

// What a rounding error is divided by. A problem that magnifies truncation magnifies rounding too,
// in any precision. But rounding also shows up in the estimate of truncation, so only a large one
// counts.
fn allowance(truncation: f32) -> f32 {
  return 1.0 + ROUNDING_BESIDE_TRUNCATION * max(truncation - ROUNDING_LEAST_TRUNCATION, 0.0);
}

fn weightOverStep(i: u32) -> f32 {
  return weightOf(atolIn(bank, i), startValue(i), componentAt(spare + BANK_Y + i));
}

// One stage's row of errorOnce or errorTwice.
fn errorWeights(matrix: u32, stage: u32) -> vec3f {
  let at = scheme + matrix + stage * ERROR_COLUMNS;
  return vec3f(tableNumber(at), tableNumber(at + 1u), tableNumber(at + 2u));
}

struct ErrorNorms {
  local: f32,
  // The rounding in the step's stages, at its most.
  roundingInStages: f32,
  // The rounding that the state is left with, or the share of the stages' that stiff states feel.
  roundingLeft: f32,
}

// Measures the local error, and leaves in X the carried errors at the middle of the step.
fn estimate(norms: ptr<function, ErrorNorms>) {
  let halfStep = halfStepOfScheme();
  let stages = stageCount();
  for (var i = rank; i < M; i += TEAM) {
    let weight = weightOverStep(i);
    let once = vec3f(toF32(G(0u, i)), toF32(G(1u, i)), toF32(G(2u, i)));
    let twice = vec3f(toF32(X(0u, i)), toF32(X(1u, i)), toF32(X(2u, i)));
    let truncation = solvedAt(TRUNCATION_COLUMN, i);
    let rounding = solvedAt(ROUNDING_COLUMN, i);
    var errorAtEnd = 0.0;
    for (var stage = 0u; stage < MOST_STAGES; stage++) {
      let fromOnce = dot(errorWeights(SCHEME_ERROR_ONCE, stage), once);
      let error = fromOnce + dot(errorWeights(SCHEME_ERROR_TWICE, stage), twice);
      (*norms).local = max((*norms).local, weighted(error, weight));
      errorAtEnd = select(errorAtEnd, error, stage + 1u == stages);
    }

    let truncationSoFar = movedOn(truncation, halfStep) + errorAtEnd;
    let whenStiff = weighted(ROUNDING_WHEN_STIFF * (rounding.once - rounding.twice), weight);
    let allowed = allowance(weighted(truncationSoFar, weight));
    (*norms).roundingInStages = max((*norms).roundingInStages, weighted(rounding.once, weight));
    (*norms).roundingLeft = max((*norms).roundingLeft, whenStiff / allowed);
    setX(TRUNCATION_COLUMN, i, toReal(truncationSoFar));
    setX(ROUNDING_COLUMN, i, toReal(movedOn(rounding, halfStep)));
  }
}

// Stores the carried errors at the step's end, and measures the rounding there.
fn carryErrors(norms: ptr<function, ErrorNorms>) {
  // pow is undefined at zero and below.
  const LEAST_DECAY = 0.01;
  let halfStep = halfStepOfScheme();
  for (var i = rank; i < M; i += TEAM) {
    let start = startValue(i);
    let weight = weightOverStep(i);
    let solved = solvedAt(ROUNDING_COLUMN, i);

    // Truncation excuses rounding, so it must not be overrated: it is made to shrink with a state
    // that shrinks.
    let shrinkage = min(weightOf(atolIn(bank, i), start, start) / weight, 1.0);
    let truncation = movedOn(solvedAt(TRUNCATION_COLUMN, i), halfStep) * shrinkage;
    var rounding = movedOn(solved, halfStep);

    // Above order 6 the error in a state that collapses would lag behind, and seem to outgrow the
    // tolerance. So it goes on decaying over the time that is not covered.
    let hasRatio = isFinite(solved.twice) && isDivisor(solved.once);
    if (halfStep.uncovered > 0.0 && hasRatio && abs(solved.twice) < abs(solved.once)) {
      let decay = max(solved.twice / solved.once, LEAST_DECAY);
      rounding *= max(shrinkage, pow(decay, halfStep.uncovered));
    }

    let allowed = allowance(weighted(truncation, weight));
    (*norms).roundingLeft = max((*norms).roundingLeft, weighted(rounding, weight) / allowed);
    setStateWord(spare + BANK_TRUNCATION + i, truncation);
    setStateWord(spare + BANK_DRIFT + i, rounding);
  }
}
