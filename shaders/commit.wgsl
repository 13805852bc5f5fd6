// Writes the attempt's outcome to the spare bank, which the controller makes the accepted one if the step passes:
//   y + W_end, as a compensated sum, and the divided differences of the step's nodes, newest first.
// It leaves in X what the estimate solves for: the differences past the order in the first lanes, and in the others the
// errors that truncation and rounding have left so far.

// The error that rounding has left so far, plus a sample of this step's: in f, over the step, and in the increment.
fn rounding(i: u32, increment: real, magnified: f32) -> f32 {
  let length = orderedNumber(plan + PLAN_H) * f32(tables[scheme + SCHEME_ADVANCE]);
  let inDerivative = ROUNDING_IN_DERIVATIVE * ROUNDOFF * length * toLane(scalarAt(SCALARS_ROUNDING + i));
  return stateWord(bank + BANK_DRIFT + i) + inDerivative + magnified * ROUNDOFF * toLane(increment) * scatter(i);
}

// From order 12 on, the differences need that lane themselves.
fn followsTruncation() -> bool { return tables[scheme + SCHEME_NODES] <= tables[scheme + SCHEME_ORDER] + 3u; }

fn commit() {
  let stageTotal = stageCount();
  let nodes = tables[scheme + SCHEME_NODES];
  let order = tables[scheme + SCHEME_ORDER];
  let roughDegree = tables[scheme + SCHEME_ROUGH_DEGREE];
  let nextRoughWeight = tableNumber(scheme + SCHEME_NEXT_ROUGH_WEIGHT);
  // A step that more than doubles extrapolates its past from the history, and with it the history's rounding.
  let magnified = ROUNDING_IN_INCREMENT + ROUNDING_IN_GROWTH * pow(max(0.5 * orderedNumber(plan + PLAN_RATIO), 0.5), f32(order + 2u));
  var norms = lane4();
  // Three zeros follow the last node, for the lanes of X that a scheme does not fill.
  var v: array<real, MOST_NODES + 3u>;
  var W: real4;
  for (var i = 0u; i < M; i++) {
    v[stageTotal] = real();
    for (var stage = 0u; stage < stageTotal; stage++) {
      if (stage % 4u == 0u) { W = latestIncrements(stage / 4u, i); }
      v[stageTotal - 1u - stage] = laneOf(W, stage % 4u);
    }
    for (var n = 0u; n < tables[scheme + SCHEME_PAST_COUNT]; n++) { v[stageTotal + 1u + n] = scalarAt(SCALARS_PAST + n * M + i); }
    let start = stateWide(bank + BANK_Y + 2u * i);
    let end = wideAdd(start, widen(v[0]));
    setStateWord(spare + BANK_Y + 2u * i, end.hi);
    setStateWord(spare + BANK_Y + 2u * i + 1u, end.lo);

    var slope = real();
    if (isStarter()) { slope = neg(laneOf(G(stageTotal / 4u, i), stageTotal % 4u)); }
    var gap = 0u;
    for (var degree = 1u; degree < nodes; degree++) {
      var before = v[degree - 1u];
      for (var n = degree; n < nodes; n++) {
        let here = v[n];
        v[n] = mul(sub(here, before), coefficient(scheme + SCHEME_INVERSE_GAPS, gap));
        before = here;
        gap++;
      }
      // The starter's last node is doubled, so its first difference is the slope there.
      if (degree == 1u && isStarter()) { v[nodes - 1u] = slope; }
      if (degree <= HIGHEST_ORDER) {
        let difference = widen(v[degree]);
        setStateWord(spare + differenceAt(i, degree), difference.hi);
        if (REAL_WORDS == 2u) { setStateWord(spare + differenceAt(i, degree) + 1u, difference.lo); }
      }
    }
    var third = v[order + 3u];
    if (followsTruncation()) { third = toReal(stateWord(bank + BANK_TRUNCATION + i)); }
    setX(i, join(v[order + 1u], v[order + 2u], third, toReal(rounding(i, v[0], magnified))));
    let weight = weightOf(i, toReal(start.hi), toReal(end.hi));
    let measured = lane4(toLane(v[roughDegree]), toLane(v[roughDegree - 2u]), toLane(slope), nextRoughWeight * toLane(v[roughDegree + 1u]));
    var sizes = weighted(measured, weight);
    if (isStarter()) { sizes.y = sizes.z / (1.0 + weighted(lane4(toLane(v[0])), weight).x); }
    norms = max(norms, sizes);
    metNonFinite |= !isFinite(end.hi);
  }
  reportNumber(REPORT_ROUGH, max(norms.x, norms.w));
  reportNumber(REPORT_LOWER, norms.y);
  reportNumber(REPORT_SPEED, norms.z);
}
