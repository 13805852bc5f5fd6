// The phases of one blended sweep:
//   G = D W − h f(t + c h, y + W),   δ = θ(θ(A − γ)G + γG),   W ← (W − δ)⁺.
// The ⁺ raises to zero a state that cannot be negative.
// step.wgsl applies θ = (I − hγJ)⁻¹ between them. X holds in turn y + W, (A − γ)G and δ, and G
// holds f, the residual, and W − δ as it is, which alone conserves all totals and so is what the
// last sweep gives. The model's `rhs` runs by stage, and all else by state.

// One state's W at every node.
alias Nodes = array<real, MOST_NODES>;

fn nodesOf(i: u32) -> Nodes {
  var nodes: Nodes;
  for (var node = 0u; node < MOST_NODES; node++) {
    nodes[node] = W(node, i);
  }
  return nodes;
}

// The inputs and output of the model's `rhs`.
fn stateValue(i: u32) -> real { return X(crew, i); }
fn timeValue(i: u32) -> real { return workAt(timeValueAt(crew, i)); }
fn setOutput(i: u32, value: real) { setG(crew, i, value); }

// Nodes count back from the step's end, and stages forward. The next node is the step's start,
// which is a starter's extra stage.
fn stageAt(node: u32, stages: u32) -> u32 {
  return select(node, stages - 1u - node, node < stages);
}

// X = y + W, for the first sweep.
fn startStages() {
  let stages = stageCount();
  for (var i = rank; i < M; i += TEAM) {
    let y = startValue(i);
    let nodes = nodesOf(i);
    let least = boundsOf(traitsOf(i), y, false).value;
    for (var node = 0u; node < MOST_STAGES; node++) {
      setX(stageAt(node, stages), i, raised(add(y, nodes[node]), least));
    }
  }
}

// G = D W − h f and X = (A − γ)G. The starter's extra stage has a row of zeros in D, so its
// residual is −h f(t₀, y₀), which commit.wgsl reads.
fn residualAndBlend() {
  let h = commandReal(plan + PLAN_H);
  let evaluated = evaluatedCount();
  for (var i = rank; i < M; i += TEAM) {
    let nodes = nodesOf(i);
    // Cleared by hand: SwiftShader does not zero an array that a loop declares again on each turn.
    var blended: array<real, MOST_STAGES>;
    for (var row = 0u; row < MOST_STAGES; row++) {
      blended[row] = real();
    }

    for (var stage = 0u; stage < evaluated; stage++) {
      var residual = neg(mul(h, G(stage, i)));
      for (var node = 0u; node < MOST_NODES; node++) {
        let D = coefficient(scheme + SCHEME_D, stage * MOST_NODES + node);
        residual = add(residual, mul(D, nodes[node]));
      }
      setG(stage, i, residual);
      for (var row = 0u; row < MOST_STAGES; row++) {
        let blend = coefficient(scheme + SCHEME_BLEND_BY_COLUMN, stage * MOST_STAGES + row);
        blended[row] = add(blended[row], mul(blend, residual));
      }
    }

    for (var row = 0u; row < MOST_STAGES; row++) {
      setX(row, i, blended[row]);
    }
  }
}

// One state's G at every stage. They are loaded before any is used, so that the loads overlap.
fn residualsOf(i: u32) -> array<real, MOST_STAGES> {
  var residuals: array<real, MOST_STAGES>;
  for (var stage = 0u; stage < MOST_STAGES; stage++) {
    residuals[stage] = G(stage, i);
  }
  return residuals;
}

// X ← X + γG. Nothing reads what this leaves past the last stage.
fn addResidual() {
  let gamma = schemeGamma();
  for (var i = rank; i < M; i += TEAM) {
    let residuals = residualsOf(i);
    for (var stage = 0u; stage < MOST_STAGES; stage++) {
      setX(stage, i, add(X(stage, i), mul(gamma, residuals[stage])));
    }
  }
}

// One state's δ at every node that is a stage, and zero at the others.
fn correctionsOf(i: u32, stages: u32) -> array<real, MOST_STAGES> {
  var corrections: array<real, MOST_STAGES>;
  for (var node = 0u; node < MOST_STAGES; node++) {
    corrections[node] = pick(node < stages, X(stageAt(node, stages), i), real());
  }
  return corrections;
}

// W ← (W − δ)⁺ and X = y + W, from δ in X. Gives this invocation's part of the change's norm.
// All loads come before any is used, so that they overlap.
fn update() -> f32 {
  let stages = stageCount();
  let leavesNegatives = planHas(SUBJECT_LEAVES_NEGATIVES);
  var norm = 0.0;
  for (var i = rank; i < M; i += TEAM) {
    let y = startValue(i);
    let atol = atolIn(bank, i);
    let nodes = nodesOf(i);
    let bounds = boundsOf(traitsOf(i), y, leavesNegatives);
    let residuals = residualsOf(i);
    let corrections = correctionsOf(i, stages);
    // Sizes are ordered as their bits are, and those of NaN are the highest.
    var largestBits = 0u;
    for (var node = 0u; node < MOST_STAGES; node++) {
      let stage = stageAt(node, stages);
      let corrected = sub(nodes[node], corrections[node]);
      let isRaised = (node < stages) & rawLess(corrected, bounds.increment);
      let increment = pick(isRaised, bounds.increment, corrected);
      let rise = toF32(increment) - toF32(nodes[node]);
      largestBits = max(largestBits, sizeBits(select(toF32(corrections[node]), rise, isRaised)));
      setG(stage, i, pick(node < stages, corrected, residuals[node]));
      setW(node, i, increment);
      setX(stage, i, raised(add(y, increment), bounds.value));
    }
    let weight = weightOf(atol, y, add(y, sub(nodes[0], corrections[0])));
    norm = max(norm, weighted(bitcast<f32>(largestBits), weight));
  }
  return norm;
}

// One state's W at every node, as the last sweep gave it.
fn finalNodesOf(i: u32) -> Nodes {
  let stages = stageCount();
  var nodes = nodesOf(i);
  for (var node = 0u; node < MOST_STAGES; node++) {
    nodes[node] = pick(node < stages, G(stageAt(node, stages), i), nodes[node]);
  }
  return nodes;
}
