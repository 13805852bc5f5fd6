// X ← θX = U⁻¹ L⁻¹ P X, for this invocation's stage. It reads L and U row by row from `factors`,
// and the exchanges P from `work`, as lu-dense.wgsl left them.

// X_i less the products of row i with X, over the columns from `first` up to `end`.
fn substituted(i: u32, first: u32, end: u32) -> real {
  var rest = X(rank, i);
  for (var j = first; j < end; j++) {
    rest = minusProduct(rest, i * M + j, X(rank, j));
  }
  return rest;
}

fn solve() {
  for (var i = 0u; i < M; i++) {
    let other = u32(toF32(workAt(WORK_EXCHANGES + i)));
    let top = X(rank, i);
    setX(rank, i, X(rank, other));
    setX(rank, other, top);
    setX(rank, i, substituted(i, 0u, i));
  }
  for (var n = M; n > 0u; n--) {
    let i = n - 1u;
    setX(rank, i, mul(substituted(i, n, M), factorAt(i * M + i)));
  }
}
