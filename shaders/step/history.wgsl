// The polynomial of the last accepted step, as an increment over that step's end:
//   P(x) = x (d₁ + (x − x₁)(d₂ + (x − x₂)(d₃ + …))),   x in units of that step's h.
// The differences d are in the accepted bank, and the nodes x are the points of the step's scheme.

// d[j] has degree j + 1, and points[0] is 0.
alias Differences = array<real, HIGHEST_ORDER>;
alias Points = array<real, HIGHEST_ORDER>;

// Those past the history's own are stale, and `polynomial` passes over them.
fn differencesOf(i: u32) -> Differences {
  var d: Differences;
  for (var j = 0u; j < HIGHEST_ORDER; j++) {
    d[j] = componentAt(bank + differenceAt(i, j + 1u));
  }
  return d;
}

fn historyPoints() -> Points {
  var points: Points;
  for (var j = 0u; j < HIGHEST_ORDER; j++) {
    points[j] = coefficient(history + SCHEME_POINTS, j);
  }
  return points;
}

fn polynomial(d: Differences, points: Points, degree: u32, x: real) -> real {
  var value = real();
  for (var n = 0u; n < HIGHEST_ORDER; n++) {
    let j = HIGHEST_ORDER - 1u - n;
    let difference = pick(j < degree, d[j], real());
    value = mul(add(value, difference), sub(x, points[j]));
  }
  return value;
}
