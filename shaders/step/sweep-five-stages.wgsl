// The sweep of a scheme with five stages, as order 6 has. Its ten solves share three passes over
// the factors, where two groups would take four. With b = (A − γ)G and r = θb + γG, the lanes of X
// are in turn
//   b₀ b₁ b₂ b₃,   r₀ r₁ r₂ b₄,   r₄ r₄ r₄ r₃.
// What must wait lies in the second lane of the last group's G, whose columns in the blend are
// zeros.

fn packsFiveStages() -> bool {
  return SAVES_TRAFFIC && GROUPS > 1u && stageCount() == 5u && !isStarter();
}

fn withLast(x: real4, last: real) -> real4 {
  return pick4(mask4(true, true, true, false), x, splat(last));
}

// Fills X for one of the three passes.
fn packLanes(turn: u32) {
  let gamma = schemeGamma();
  if (turn == 0u) {
    blend(1u);
  }
  if (turn == 1u) {
    addResidual(0u);
  }
  for (var i = 0u; i < M; i++) {
    let x = X(i);
    let fifth = laneOf(G(1u, i), 0u);
    let waiting = laneOf(G(1u, i), 1u);
    setG(1u, i, join(fifth, laneOf(x, 3u), real(), real()));
    if (turn == 1u) {
      setX(i, withLast(x, waiting));
    }
    if (turn == 2u) {
      setG(0u, i, x);
      let r4 = add(laneOf(x, 3u), mul(gamma, fifth));
      setX(i, withLast(splat(r4), waiting));
    }
  }
  if (turn == 0u) {
    blend(0u);
  }
}

// Both groups' `update`. δ₀, δ₁ and δ₂ are in the first group's G, and δ₄ and δ₃ are in X.
fn updateFiveStages() -> f32 {
  var norm = lane4();
  for (var i = 0u; i < M; i++) {
    let x = X(i);
    let firstFour = withLast(G(0u, i), laneOf(x, 3u));
    let fifth = splat(laneOf(x, 0u));
    let end = sub4(increments(1u, i), fifth);
    setIncrements(1u, i, end);
    setLatestIncrements(0u, i, sub4(increments(0u, i), firstFour));
    let y = startValue(i);
    let weight = weightOf(i, y, add(y, laneOf(end, 0u)));
    norm = max(norm, max(weighted(toLane4(firstFour), weight), weighted(toLane4(fifth), weight)));
  }
  return largestOf(norm);
}
