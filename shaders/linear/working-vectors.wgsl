// The working vectors, each of M items of four lanes: X, the right-hand sides being solved for, and
// then G, the residual, for every group of stages. They are private where they fit, and otherwise
// in `stages`.

var<private> privateWork: array<real4, PRIVATE_WORK>;

// The remainder changes nothing where the array is used. Where it is not, it has one item, and the
// remainder keeps the index in range.
fn workingItem(at: u32) -> real4 {
  if (PRIVATE_WORK > 1u) {
    return privateWork[at % PRIVATE_WORK];
  }
  return stagesAt(STAGES_WORK + at);
}

fn setWorkingItem(at: u32, value: real4) {
  if (PRIVATE_WORK > 1u) {
    privateWork[at % PRIVATE_WORK] = value;
  } else {
    setStagesAt(STAGES_WORK + at, value);
  }
}

fn X(i: u32) -> real4 { return workingItem(i); }
fn setX(i: u32, value: real4) { setWorkingItem(i, value); }
fn G(g: u32, i: u32) -> real4 { return workingItem((g + 1u) * M + i); }
fn setG(g: u32, i: u32, value: real4) { setWorkingItem((g + 1u) * M + i, value); }

// rest − factors[entry] · x, the one operation of a substitution.
fn minusProduct(rest: real4, entry: u32, x: real4) -> real4 {
  return sub4(rest, mul4(splat(factorAt(entry)), x));
}
