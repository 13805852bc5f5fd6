// The kernel `predict`, an invocation for each attempt. It opens a step, from the history's
// polynomial P at the new step size (ρ = h / h_old):
//   W_past = P(ρ · past),   known = D_past W_past,   W = P(ρ c),
// with the last cut short where its terms stop falling. A starter has no past, and begins from
// W = 0. It also evaluates what depends on time alone at each stage.
//
// It reads the accepted bank. It writes W, known and the time values to `stages`, and W_past and
// the last stage of W to `scalars`.

// The stage times, counted back from the step's end so that the last is exactly the one planned.
fn clockTime() -> wide4 {
  let at = scheme + SCHEME_BACK + WORDS_OF_FOUR * group;
  let stepsBack = wide4(tableLanes(at), tableLanes(at + 4u));
  let timeBack = wideMul4(stepsBack, splatWide(commandWide(plan + PLAN_H)));
  let start = splatWide(commandWide(plan + PLAN_FROM));
  let end = splatWide(commandWide(plan + PLAN_TO));
  let isAtStart = (stageNumbers(group) >= vec4u(stageCount())) & mask4(isStarter());
  return widePick4(isAtStart, start, wideSub4(end, timeBack));
}

// The input and output of the model's `clock` and `time`.
fn timeValue4(i: u32) -> real4 { return timeValues(group, i); }
fn setOutput4(i: u32, value: real4) { setStagesAt(STAGES_TIME_VALUES + i * GROUPS + group, value); }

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
fn fallingDegree(end: f32, order: u32, mostGrowth: f32) -> u32 {
  var basis = end;
  var last = 0.0;
  var beforeLast = 0.0;
  for (var j = 0u; j < order; j++) {
    let term = magnitude(d[j]) * basis;
    if (j >= 2u && term >= mostGrowth * max(last, beforeLast)) { return j; }
    beforeLast = last;
    last = term;
    basis *= end - tableNumber(history + SCHEME_POINTS + WORDS_OF_ONE * (j + 1u));
  }
  return order;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!enterAttempt(id.x)) { return; }
  let groups = groupsOf(evaluatedCount());
  for (group = 0u; group < groups; group++) {
    clock();
    time();
  }

  let order = select(schemeOrder(), 0u, isStarter());
  let pastCount = tables[scheme + SCHEME_PAST_COUNT];
  let ratio = commandReal(plan + PLAN_RATIO);
  let end = toLane(ratio) * schemeAdvance();
  let last = lastStage();
  let mostGrowth = mostTermGrowth(toLane(ratio));
  var known: array<real4, GROUPS>;
  var past: real4;
  for (var i = 0u; i < M; i++) {
    loadDifferences(i, order);
    // Cleared by hand: SwiftShader does not zero an array that a loop declares again on each turn.
    for (var g = 0u; g < groups; g++) {
      known[g] = real4();
    }
    for (var n = 0u; n < pastCount; n++) {
      if (n % 4u == 0u) {
        let points = coefficients(scheme + SCHEME_PAST, n / 4u);
        past = polynomial(mul4(splat(ratio), points), order);
      }
      let value = laneOf(past, n % 4u);
      setScalarAt(SCALARS_PAST + n * M + i, value);
      for (var g = 0u; g < groups; g++) {
        let column = coefficients(scheme + SCHEME_D_PAST, n * GROUPS + g);
        known[g] = add4(known[g], mul4(column, splat(value)));
      }
    }

    let degree = fallingDegree(end, order, mostGrowth);
    for (var g = 0u; g < groups; g++) {
      setGroupItem(g, GROUP_KNOWN + i, known[g]);
      let W = polynomial(mul4(splat(ratio), coefficients(scheme + SCHEME_C, g)), degree);
      setIncrements(g, i, W);
      if (g == last / 4u) {
        setScalarAt(SCALARS_END_GUESS + i, laneOf(W, last % 4u));
      }
    }
  }
}
