// The polynomial of the last accepted step, as an increment over that step's end:
//   P(x) = x (d₁ + (x − x₁)(d₂ + (x − x₂)(d₃ + …))),   x in units of that step's h.
// The differences d are in the accepted bank, and the nodes x are the points of the step's scheme.

// One state's divided differences; d[j] has degree j + 1.
var<private> d: array<real, HIGHEST_ORDER>;

fn loadDifferences(i: u32, degree: u32) {
  for (var j = 0u; j < degree; j++) {
    d[j] = stateReal(bank + differenceAt(i, j + 1u));
  }
}

fn polynomial(x: real4, degree: u32) -> real4 {
  var value = real4();
  for (var j = degree; j > 0u; j--) {
    let node = coefficient(history + SCHEME_POINTS, j - 1u);
    value = mul4(add4(value, splat(d[j - 1u])), sub4(x, splat(node)));
  }
  return value;
}
