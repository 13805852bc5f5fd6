// X ← θX = U⁻¹ L⁻¹ P X, for this crew's stage. It reads L and U row by row from `factors`, and the
// exchanges P from `work`, as lu-dense.wgsl left them.
//
// It takes a block of rows at a time, one for each hand. The hands first take away the columns of
// earlier blocks, all at once, and then finish their rows in turn.

fn exchangeRows() {
  for (var i = 0u; i < M; i++) {
    let other = u32(toF32(workAt(WORK_EXCHANGES + i)));
    let top = X(crew, i);
    setX(crew, i, X(crew, other));
    setX(crew, other, top);
  }
}

// The n-th row to be solved. L is solved from the top, and U from the bottom.
fn rowAt(n: u32, isUpper: bool) -> u32 { return select(n, M - 1u - n, isUpper); }

fn solveBlock(busy: bool, first: u32, isUpper: bool) {
  let own = first + hand;
  let hasRow = busy && own < M;
  let i = rowAt(own, isUpper);
  var rest = real();
  if (hasRow) {
    rest = X(crew, i);
    for (var n = 0u; n < first; n++) {
      let j = rowAt(n, isUpper);
      rest = minusProduct(rest, i * M + j, X(crew, j));
    }
  }

  for (var n = first; n < min(first + HANDS, M); n++) {
    if (hasRow && n == own) {
      setX(crew, i, pick(isUpper, mul(rest, factorAt(i * M + i)), rest));
    }
    endLevelOfSolve();
    if (hasRow && n < own) {
      let j = rowAt(n, isUpper);
      rest = minusProduct(rest, i * M + j, X(crew, j));
    }
  }
}

fn solve(busy: bool) {
  if (busy && hand == 0u) {
    exchangeRows();
  }
  endLevelOfSolve();
  for (var first = 0u; first < M; first += HANDS) {
    solveBlock(busy, first, false);
  }
  for (var first = 0u; first < M; first += HANDS) {
    solveBlock(busy, first, true);
  }
}
