// X ← θX = U⁻¹ L⁻¹ X, for this invocation's stage. It reads the entries that lu-sparse.wgsl left in
// `factors`, from first to last, and their pattern from `tables`. Small models get this unrolled,
// by emit-linear.ts.

// X_i less the products with X of the entries from `first` up to `end`.
fn substituted(i: u32, first: u32, end: u32) -> real {
  var rest = X(rank, i);
  for (var entry = first; entry < end; entry++) {
    rest = minusProduct(rest, entry, X(rank, tables[TABLE_COLUMN + entry]));
  }
  return rest;
}

fn solve() {
  // The M rows of L come first. Those of U follow in reverse, each with its pivot at its end.
  for (var row = 0u; row < 2u * M; row++) {
    let i = tables[TABLE_SOLVED_STATE + row];
    let first = tables[TABLE_SOLVED_START + row];
    let end = tables[TABLE_SOLVED_START + row + 1u];
    let hasPivot = row >= M;
    var x = substituted(i, first, end - u32(hasPivot));
    if (hasPivot) {
      x = mul(x, factorAt(end - 1u));
    }
    setX(rank, i, x);
  }
}
