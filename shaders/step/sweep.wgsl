// The parts of one blended sweep, four stages at a time:
//   G = known + D W − h f(t + c h, y + W),   δ = θ(θ(A − γ)G + γG),   W ← W − δ.
// step.wgsl applies θ = (I − hγJ)⁻¹ between them. W and known are items of a group in `stages`, and
// G and X are the working vectors. A lane past the last stage repeats that stage, so that it
// computes nothing new.

// Four columns of a matrix, in the rows of one group of stages.
struct Block { a: real4, b: real4, c: real4, d: real4 }

fn blockOf(matrix: u32, rowGroup: u32, columnGroup: u32) -> Block {
  let first = 4u * columnGroup * GROUPS + rowGroup;
  let list = scheme + matrix;
  return Block(
    coefficients(list, first),
    coefficients(list, first + GROUPS),
    coefficients(list, first + 2u * GROUPS),
    coefficients(list, first + 3u * GROUPS),
  );
}

// start + block · x.
fn plusProduct(start: real4, block: Block, x: real4) -> real4 {
  let left = add4(mul4(block.a, splat(laneOf(x, 0u))), mul4(block.b, splat(laneOf(x, 1u))));
  let right = add4(mul4(block.c, splat(laneOf(x, 2u))), mul4(block.d, splat(laneOf(x, 3u))));
  return add4(add4(start, left), right);
}

// X is free from one sweep's update to the next one's blend. Where it is private, it holds the
// first group's W meanwhile, which spares the residual and the commit their loads, and the last
// sweep its store.
fn isHeldInX(g: u32) -> bool { return PRIVATE_WORK > 1u && g == 0u; }

fn latestIncrements(g: u32, i: u32) -> real4 {
  if (isHeldInX(g)) { return X(i); }
  return increments(g, i);
}

fn setLatestIncrements(g: u32, i: u32, W: real4) {
  if (isHeldInX(g)) {
    setX(i, W);
  } else {
    setIncrements(g, i, W);
  }
}

// The inputs and output of the model's `rhs`. It reads a group's W from the working vector before
// that group's G, which is X for the first.
fn stateValue4(i: u32) -> real4 { return add4(splat(startValue(i)), workingItem(group * M + i)); }
fn timeValue4(i: u32) -> real4 { return timeValues(group, i); }
fn setOutput4(i: u32, value: real4) { setG(group, i, value); }

// G = known + D W − h f. The starter's extra stage has rows of zeros, so its residual is
// −h f(t₀, y₀), which commit.wgsl reads.
fn residual(isFirstSweep: bool) {
  for (var i = 0u; isHeldInX(0u) && i < M; i++) {
    if (isFirstSweep) {
      setX(i, increments(0u, i));
    } else {
      setIncrements(0u, i, X(i));
    }
  }

  let h = splat(commandReal(plan + PLAN_H));
  // From the last group down, since each one's W takes the place of the G before its own.
  for (var groupsLeft = groupsOf(evaluatedCount()); groupsLeft > 0u; groupsLeft--) {
    group = groupsLeft - 1u;
    for (var i = 0u; !isHeldInX(group) && i < M; i++) {
      setWorkingItem(group * M + i, increments(group, i));
    }
    rhs();
    for (var columnGroup = 0u; columnGroup < groupsOf(stageCount()); columnGroup++) {
      let block = blockOf(SCHEME_D, group, columnGroup);
      for (var i = 0u; i < M; i++) {
        var sum = G(group, i);
        if (columnGroup == 0u) {
          let derivative = sum;
          sum = sub4(groupItem(group, GROUP_KNOWN + i), mul4(h, derivative));
        }
        setG(group, i, plusProduct(sum, block, latestIncrements(columnGroup, i)));
      }
    }
  }
}

// X = (A − γ)G.
fn blend(g: u32) {
  for (var columnGroup = 0u; columnGroup < groupsOf(stageCount()); columnGroup++) {
    let block = blockOf(SCHEME_BLEND, g, columnGroup);
    for (var i = 0u; i < M; i++) {
      var sum = real4();
      if (columnGroup > 0u) {
        sum = X(i);
      }
      setX(i, plusProduct(sum, block, G(columnGroup, i)));
    }
  }
}

// X ← X + γG.
fn addResidual(g: u32) {
  let gamma = splat(schemeGamma());
  for (var i = 0u; i < M; i++) {
    setX(i, add4(X(i), mul4(gamma, G(g, i))));
  }
}

// W ← W − X, giving the norm of X. The last group must go first, since the tolerance depends on the
// step's end.
fn update(g: u32) -> f32 {
  let last = lastStage();
  // The starter's extra stage stays at the step's start.
  let moves = (stageNumbers(g) <= vec4u(last)) | mask4(!isStarter());
  var norm = lane4();
  for (var i = 0u; i < M; i++) {
    let correction = pick4(moves, X(i), real4());
    let W = sub4(increments(g, i), correction);
    setLatestIncrements(g, i, W);
    var lastGroup = W;
    if (g != last / 4u) {
      lastGroup = increments(last / 4u, i);
    }
    let y = startValue(i);
    let weight = weightOf(i, y, add(y, laneOf(lastGroup, last % 4u)));
    norm = max(norm, weighted(toLane4(correction), weight));
  }
  return largestOf(norm);
}
