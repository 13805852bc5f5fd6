// Opens a step, from the history at the new step size (ρ = h / h_old):
//   W_past = P(ρ · past),   known = D_past W_past,   W = P(ρ c), cut short where its terms stop falling,
// and evaluates what depends on time alone at each stage. A starter has no past, and begins from W = 0.

// The stage times, counted back from the step's end so that the last is exactly the one planned.
fn clockTime() -> wide4 {
  let list = scheme + SCHEME_BACK + 8u * group;
  let back = wideMul4(wide4(tableLanes(list), tableLanes(list + 4u)), splatWide(orderedWide(plan + PLAN_H)));
  let atStart = (stageNumbers(group) >= vec4u(stageCount())) & mask4(isStarter());
  return widePick4(atStart, splatWide(orderedWide(plan + PLAN_FROM)), wideSub4(splatWide(orderedWide(plan + PLAN_TO)), back));
}

fn timeValue4(i: u32) -> real4 { return timeValues(group, i); }
fn setOutput4(i: u32, value: real4) { setStagesAt(STAGES_TIME_VALUES + i * GROUPS + group, value); }

// Past the point where the terms at the step's end stop falling, extrapolation only magnifies their errors.
// A term is compared with the two before it, since a single one is small wherever its derivative changes sign.
fn fallingDegree(end: f32, order: u32, limit: f32) -> u32 {
  var basis = end;
  var terms = vec2f();
  for (var j = 0u; j < order; j++) {
    let term = magnitude(d[j]) * basis;
    if (j >= 2u && term >= limit * max(terms.x, terms.y)) { return j; }
    terms = vec2f(term, terms.x);
    basis *= end - tableNumber(history + SCHEME_POINTS + 2u * (j + 1u));
  }
  return order;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!enterAttempt(id.x)) { return; }
  let groups = groupsOf(tables[scheme + SCHEME_EVALUATED]);
  for (group = 0u; group < groups; group++) {
    clock();
    time();
  }

  let order = select(tables[scheme + SCHEME_ORDER], 0u, isStarter());
  let pastCount = tables[scheme + SCHEME_PAST_COUNT];
  let ratio = orderedReal(plan + PLAN_RATIO);
  let end = toLane(ratio) * f32(tables[scheme + SCHEME_ADVANCE]);
  let last = stageCount() - 1u;
  let room = STEADY_ORDER / (f32(tables[scheme + SCHEME_ORDER]) * max(toLane(ratio), 1.0));
  // In f32 the late terms are mostly rounding, which must not be let through.
  let limit = select(TERM_GROWTH, max(room * room * room * room, TERM_GROWTH), REAL_WORDS == 2u);
  var known: array<real4, GROUPS>;
  var past: real4;
  for (var i = 0u; i < M; i++) {
    loadDifferences(i, order);
    // Cleared by hand: on SwiftShader, an array declared inside a loop is not zeroed again on each turn.
    for (var g = 0u; g < groups; g++) { known[g] = real4(); }
    for (var n = 0u; n < pastCount; n++) {
      if (n % 4u == 0u) { past = polynomial(mul4(splat(ratio), coefficients(scheme + SCHEME_PAST, n / 4u)), order); }
      let value = laneOf(past, n % 4u);
      setScalarAt(SCALARS_PAST + n * M + i, value);
      for (var g = 0u; g < groups; g++) {
        known[g] = add4(known[g], mul4(coefficients(scheme + SCHEME_D_PAST, n * GROUPS + g), splat(value)));
      }
    }
    let degree = fallingDegree(end, order, limit);
    for (var g = 0u; g < groups; g++) {
      setGroupItem(g, GROUP_KNOWN + i, known[g]);
      let W = polynomial(mul4(splat(ratio), coefficients(scheme + SCHEME_C, g)), degree);
      setIncrements(g, i, W);
      if (g == last / 4u) { setScalarAt(SCALARS_END_GUESS + i, laneOf(W, last % 4u)); }
    }
  }
}
