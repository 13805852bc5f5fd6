// X ← θX = U⁻¹ L⁻¹ X for four stages at once. It reads the entries that lu-sparse.wgsl left in
// `factors`, and their pattern from `tables`. Small models get this unrolled, by emit-solve.ts.

// X_i less the products with X of the entries from `first` up to `end`.
fn substituted(i: u32, first: u32, end: u32) -> real4 {
  var rest = X(i);
  for (var entry = first; entry < end; entry++) {
    rest = minusProduct(rest, entry, X(tables[TABLE_COLUMN + entry]));
  }
  return rest;
}

fn solve() {
  for (var position = 0u; position < M; position++) {
    let i = tables[TABLE_ORDER + position];
    setX(i, substituted(i, tables[TABLE_ROW_START + position], tables[TABLE_PIVOT + i]));
  }
  for (var position = M; position > 0u; position--) {
    let i = tables[TABLE_ORDER + position - 1u];
    let pivot = tables[TABLE_PIVOT + i];
    let rest = substituted(i, pivot + 1u, tables[TABLE_ROW_START + position]);
    setX(i, mul4(rest, splat(factorAt(pivot))));
  }
}
