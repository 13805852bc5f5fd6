// What both factorisations share: the entries of −hγJ, and the account of their pivots.

// Stands for a ratio too large to matter, so that no division overflows.
const HUGE_RATIO = 1e18;

// The fields of the report that a factorisation fills in.
var<private> ending: u32 = CONVERGED;
var<private> pivotGrowth: f32;
var<private> pivotCancellation: f32;

fn minusHGamma() -> real { return neg(mul(commandReal(plan + PLAN_H), schemeGamma())); }

// `source` is the entry's index in the Jacobian plus one, or zero where it has none. An infinite
// entry would make a correction of zero look like convergence, so it ends the attempt.
fn scaledEntry(scale: real, source: u32) -> real {
  if (source == 0u) { return real(); }
  let entry = mul(scale, scalarAt(SCALARS_JACOBIAN + source - 1u));
  if (isFinite(toLane(entry))) { return entry; }
  ending = NOT_FINITE;
  return real();
}

fn boundedRatio(a: f32, b: f32) -> f32 {
  if (!isFinite(a) || a * (1.0 / HUGE_RATIO) >= b) { return HUGE_RATIO; }
  return a / b;
}

// The reciprocal of a pivot that was summed from terms of the given total size. A singular member
// goes on with 1.
fn invertPivot(pivot: real, terms: f32) -> real {
  if (!isDivisor(toLane(pivot))) {
    ending = select(ending, SINGULAR, ending == CONVERGED);
    return toReal(1.0);
  }
  pivotCancellation = max(pivotCancellation, boundedRatio(terms, magnitude(pivot)));
  return rawDiv(toReal(1.0), pivot);
}

fn reportPivots() {
  results[report + REPORT_ENDING] = ending;
  reportNumber(REPORT_PIVOT_GROWTH, pivotGrowth);
  reportNumber(REPORT_PIVOT_CANCELLATION, pivotCancellation);
}
