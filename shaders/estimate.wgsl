// The deferred-correction estimate. With d the divided differences past the order, each stage's local error is
//   errorOnce · θd + errorTwice · θ²d,
// which is the sweep's blend applied to (D_{k+1} − D_k) W. G holds θd and X holds θ²d.
//
// Their other lanes carry the errors that truncation and rounding have left in the state, through the first half of
// the step. Two more solves take those through the second.

fn keepFirstSolve() {
  for (var i = 0u; i < M; i++) { setG(0u, i, X(i)); }
}

fn errorWeights(matrix: u32, g: u32) -> mat3x4f {
  let list = scheme + matrix + 8u * g;
  return mat3x4f(tableLanes(list), tableLanes(list + 8u * GROUPS), tableLanes(list + 16u * GROUPS));
}

// θ moves an error on by γh of time, and bθ² − (b − 1)θ by (b + 1)γh. Both keep conserved sums, and up to b = 1 + √2
// both damp oscillations. That covers half a step up to order 6. This gives b, and the multiples of γh that a step has beyond.
fn halfStep() -> vec2f {
  let half = 0.5 * f32(tables[scheme + SCHEME_ADVANCE]) / tableNumber(scheme + SCHEME_GAMMA);
  let b = min(half - 1.0, 2.4);
  return vec2f(b, 2.0 * (half - 1.0 - b));
}

fn movedOn(once: lane4, twice: lane4) -> lane4 { return once + halfStep().x * (twice - once); }

// A problem that magnifies truncation magnifies rounding too, in any precision. But rounding also shows up in the
// estimate of truncation, so only a large one counts.
fn allowance(truncation: f32) -> f32 { return 1.0 + ROUNDING_BESIDE_TRUNCATION * max(truncation - ROUNDING_LEAST_TRUNCATION, 0.0); }

// Gives the norm of the rounding in this step's stages, at its most, and that of the share which stiff states feel.
fn estimate() -> vec2f {
  var error = lane4();
  var noise = vec2f();
  for (var i = 0u; i < M; i++) {
    let once = toLane4(G(0u, i));
    let twice = toLane4(X(i));
    let weight = weightOf(i, startValue(i), stateReal(spare + BANK_Y + 2u * i));
    var local: lane4;
    for (var g = 0u; g < groupsOf(stageCount()); g++) {
      local = errorWeights(SCHEME_ERROR_ONCE, g) * once.xyz + errorWeights(SCHEME_ERROR_TWICE, g) * twice.xyz;
      error = max(error, weighted(local, weight));
    }
    let halfway = movedOn(once, twice);
    let truncation = select(0.0, halfway.z + local[(stageCount() - 1u) % 4u], followsTruncation());
    let sizes = weighted(lane4(once.w, ROUNDING_WHEN_STIFF * (once.w - twice.w), truncation, 0.0), weight);
    noise = max(noise, vec2f(sizes.x, sizes.y / allowance(sizes.z)));
    setX(i, join(real(), real(), toReal(truncation), toReal(halfway.w)));
  }
  reportNumber(REPORT_ERROR, largestOf(error));
  return noise;
}

// Gives the norm of the rounding at the step's end.
fn carryErrors() -> f32 {
  var noise = 0.0;
  let beyond = halfStep().y;
  for (var i = 0u; i < M; i++) {
    let once = toLane4(G(0u, i));
    let twice = toLane4(X(i));
    let start = startValue(i);
    let weight = weightOf(i, start, stateReal(spare + BANK_Y + 2u * i));
    // Truncation excuses rounding, so it must not be overrated: it is made to shrink with a state that shrinks.
    let shrinkage = weightOf(i, start, start) / weight;
    var errors = movedOn(once, twice) * lane4(0.0, 0.0, shrinkage, 1.0);
    // Above order 6 the error in a state that collapses would lag behind, and seem to outgrow the tolerance.
    if (beyond > 0.0 && isFinite(twice.w) && isDivisor(once.w) && abs(twice.w) < abs(once.w)) { errors.w *= max(shrinkage, pow(max(twice.w / once.w, 0.01), beyond)); }
    let sizes = weighted(errors, weight);
    noise = max(noise, sizes.w / allowance(sizes.z));
    setStateWord(spare + BANK_TRUNCATION + i, errors.z);
    setStateWord(spare + BANK_DRIFT + i, errors.w);
  }
  return noise;
}
