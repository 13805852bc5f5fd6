// X ← θX = U⁻¹ L⁻¹ P X for four stages at once. It reads L and U row by row from `factors`, and the
// exchanges P from `scalars`, as lu-dense.wgsl left them.

// X_i less the products of row i with X, over the columns from `first` up to `end`.
fn substituted(i: u32, first: u32, end: u32) -> real4 {
  var rest = X(i);
  for (var j = first; j < end; j++) {
    rest = minusProduct(rest, i * M + j, X(j));
  }
  return rest;
}

fn solve() {
  for (var i = 0u; i < M; i++) {
    let other = u32(toLane(scalarAt(SCALARS_EXCHANGES + i)));
    let top = X(i);
    setX(i, X(other));
    setX(other, top);
    setX(i, substituted(i, 0u, i));
  }
  for (var n = M; n > 0u; n--) {
    let i = n - 1u;
    setX(i, mul4(substituted(i, n, M), splat(factorAt(i * M + i))));
  }
}
