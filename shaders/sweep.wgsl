// One blended sweep, four stages at a time:
//   G = known + D W − h f(t + c h, y + W),   δ = θ(θ(A − γ)G + γG),   W ← W − δ.
// step.wgsl applies θ between these parts. A lane past the last stage repeats it, so that it computes nothing new.

// The rows of one group of stages and the columns of another.
struct Block { a: real4, b: real4, c: real4, d: real4 }

fn blockOf(matrix: u32, rows: u32, columns: u32) -> Block {
  let first = 4u * columns * GROUPS + rows;
  let list = scheme + matrix;
  return Block(coefficients(list, first), coefficients(list, first + GROUPS), coefficients(list, first + 2u * GROUPS), coefficients(list, first + 3u * GROUPS));
}

fn plusProduct(start: real4, block: Block, x: real4) -> real4 {
  let first = add4(mul4(block.a, splat(laneOf(x, 0u))), mul4(block.b, splat(laneOf(x, 1u))));
  return add4(add4(start, first), add4(mul4(block.c, splat(laneOf(x, 2u))), mul4(block.d, splat(laneOf(x, 3u)))));
}

// X is free from one sweep's update to the next one's blend. Where it is private, it holds the first group's W
// meanwhile, which spares the residual and the commit their loads, and the last sweep its store.
fn isHeld(g: u32) -> bool { return PRIVATE_WORK > 1u && g == 0u; }

fn latestIncrements(g: u32, i: u32) -> real4 {
  if (isHeld(g)) { return X(i); }
  return increments(g, i);
}

fn setLatestIncrements(g: u32, i: u32, W: real4) {
  if (isHeld(g)) { setX(i, W); } else { setIncrements(g, i, W); }
}

// The model reads a group's W from the working vector before that group's G, which is X for the first.
fn stateValue4(i: u32) -> real4 { return add4(splat(startValue(i)), work(group * M + i)); }
fn timeValue4(i: u32) -> real4 { return timeValues(group, i); }
fn setOutput4(i: u32, value: real4) { setG(group, i, value); }

// The starter's extra stage has rows of zeros, so its residual is −h f(t₀, y₀), which commit.wgsl reads.
fn residual(isFirst: bool) {
  for (var i = 0u; isHeld(0u) && i < M; i++) {
    if (isFirst) { setX(i, increments(0u, i)); } else { setIncrements(0u, i, X(i)); }
  }
  let h = splat(orderedReal(plan + PLAN_H));
  for (var left = groupsOf(tables[scheme + SCHEME_EVALUATED]); left > 0u; left--) {
    group = left - 1u;
    for (var i = 0u; !isHeld(group) && i < M; i++) { setWork(group * M + i, increments(group, i)); }
    rhs();
    for (var columns = 0u; columns < groupsOf(stageCount()); columns++) {
      let block = blockOf(SCHEME_D, group, columns);
      for (var i = 0u; i < M; i++) {
        var start = G(group, i);
        if (columns == 0u) { start = sub4(groupItem(group, GROUP_KNOWN + i), mul4(h, start)); }
        setG(group, i, plusProduct(start, block, latestIncrements(columns, i)));
      }
    }
  }
}

// X = (A − γ)G.
fn blend(g: u32) {
  for (var columns = 0u; columns < groupsOf(stageCount()); columns++) {
    let block = blockOf(SCHEME_BLEND, g, columns);
    for (var i = 0u; i < M; i++) {
      var start = real4();
      if (columns > 0u) { start = X(i); }
      setX(i, plusProduct(start, block, G(columns, i)));
    }
  }
}

// X ← X + γG.
fn addResidual(g: u32) {
  let gamma = splat(coefficient(scheme + SCHEME_GAMMA, 0u));
  for (var i = 0u; i < M; i++) { setX(i, add4(X(i), mul4(gamma, G(g, i)))); }
}

// W ← W − X, giving the norm of X. The last group must go first, since the tolerance depends on the step's end.
fn update(g: u32) -> f32 {
  let last = stageCount() - 1u;
  let moves = (stageNumbers(g) <= vec4u(last)) | mask4(!isStarter());
  var norm = lane4();
  for (var i = 0u; i < M; i++) {
    let correction = pick4(moves, X(i), real4());
    let W = sub4(increments(g, i), correction);
    setLatestIncrements(g, i, W);
    var end: real;
    if (g == last / 4u) { end = laneOf(W, last % 4u); } else { end = endIncrement(i); }
    let y = startValue(i);
    norm = max(norm, weighted(toLane4(correction), weightOf(i, y, add(y, end))));
  }
  return largestOf(norm);
}
