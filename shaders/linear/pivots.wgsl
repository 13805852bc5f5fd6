// What both factorisations share: the entries of −hγJ, and the account of their pivots.

// Stands for a ratio too large to matter, so that no division overflows.
const HUGE_RATIO = 1e18;

// This invocation's part of what a factorisation reports.
var<private> isSingular: bool;
var<private> pivotGrowth: f32;
var<private> pivotCancellation: f32;

fn minusHGamma() -> real { return neg(mul(commandReal(plan + PLAN_H), schemeGamma())); }

// −hγ times one of the Jacobian's entries. An infinite one would make a correction of zero look
// like convergence, so it ends the attempt. Unrolled rows call this for every entry, so it selects
// where it could branch.
fn scaledEntry(scale: real, index: u32) -> real {
  let entry = mul(scale, workAt(WORK_JACOBIAN + index));
  let finite = isFinite(toF32(entry));
  metNonFinite |= !finite;
  return pick(finite, entry, real());
}

// `source` is the entry's index in the Jacobian plus one, or zero where it has none.
fn entryFrom(scale: real, source: u32) -> real {
  if (source == 0u) { return real(); }
  return scaledEntry(scale, source - 1u);
}

fn boundedRatio(a: f32, b: f32) -> f32 {
  let isHuge = !isFinite(a) | (a * (1.0 / HUGE_RATIO) >= b);
  return select(a, HUGE_RATIO, isHuge) / select(b, 1.0, isHuge);
}

// The reciprocal of a pivot that was summed from terms of the given total size. A singular member
// goes on with 1.
fn invertPivot(pivot: real, terms: f32) -> real {
  let valid = isDivisor(toF32(pivot));
  let divisor = pick(valid, pivot, toReal(1.0));
  isSingular |= !valid;
  let cancellation = boundedRatio(terms, magnitude(divisor));
  pivotCancellation = max(pivotCancellation, select(0.0, cancellation, valid));
  return rawDiv(toReal(1.0), divisor);
}

fn reportPivots(busy: bool) {
  let growth = largestInTeam(pivotGrowth);
  let cancellation = largestInTeam(pivotCancellation);
  let ending = select(FACTORISED, SINGULAR, largestInTeam(f32(isSingular)) > 0.0);
  if (busy && rank == 0u) {
    results[report + REPORT_STATUS] = select(ending, NOT_FINITE, metNonFinite);
    reportNumber(REPORT_PIVOT_GROWTH, growth);
    reportNumber(REPORT_PIVOT_CANCELLATION, cancellation);
  }
}
