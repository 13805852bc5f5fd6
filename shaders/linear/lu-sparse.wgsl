// The kernel `factor` for a sparse matrix, an invocation for each attempt. It computes
// LU = I − hγJ with pivots on the diagonal, in a fixed order:
//   entry = δ_ij − hγ J_ij − Σ l_ik u_kj,   in L times 1 / u_jj.
// It reads J from `scalars` and the Elimination from `tables`, and writes the entries row by row to
// `factors`. The diagonal holds 1 / u_ii.
//
// All invocations walk the same table, so they never diverge. The row in hand stays private, which
// leaves one load from memory for each multiply-add.

// As much of the row of L as fits.
var<private> row: array<real, LONGEST_ROW>;

// An entry of L in the row that begins at `first`.
fn inRow(entry: u32, first: u32) -> real {
  if (entry - first < LONGEST_ROW) {
    return row[entry - first];
  }
  return factorAt(entry);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!enterAttempt(id.x)) { return; }
  let scale = minusHGamma();
  // Counts the products of all entries, which the table lists in one run.
  var n = 0u;
  for (var position = 0u; position < M; position++) {
    let first = tables[TABLE_ROW_START + position];
    let diagonal = tables[TABLE_PIVOT + tables[TABLE_ORDER + position]];
    for (var entry = first; entry < tables[TABLE_ROW_START + position + 1u]; entry++) {
      let own = scaledEntry(scale, tables[TABLE_SOURCE + entry]);
      var rest = own;
      if (entry == diagonal) {
        rest = add(own, toReal(1.0));
      }

      var eliminated = 0.0;
      let productsEnd = tables[TABLE_PRODUCT_START + entry + 1u];
      for (; n < productsEnd; n++) {
        let product = mul(inRow(tables[TABLE_LEFT + n], first), factorAt(tables[TABLE_RIGHT + n]));
        rest = sub(rest, product);
        eliminated += magnitude(product);
      }

      if (entry < diagonal) {
        rest = mul(rest, factorAt(tables[TABLE_PIVOT + tables[TABLE_COLUMN + entry]]));
        if (entry - first < LONGEST_ROW) {
          row[entry - first] = rest;
        }
      } else if (entry == diagonal) {
        let size = 1.0 + magnitude(own);
        pivotGrowth = max(pivotGrowth, boundedRatio(eliminated, size));
        rest = invertPivot(rest, eliminated + size);
      }
      setFactorAt(entry, rest);
    }
  }
  reportPivots();
}
