// The rows of lu-sparse.wgsl, from the Elimination in `tables`. All invocations walk the same
// table, so they never diverge.

fn factoriseRows(scale: real) {
  // Counts the products of all entries, which the table lists in one run.
  var n = 0u;
  for (var position = 0u; position < M; position++) {
    let diagonal = tables[TABLE_DIAGONAL + position];
    let rowEnd = tables[TABLE_ROW_START + position + 1u];
    for (var e = tables[TABLE_ROW_START + position]; e < rowEnd; e++) {
      var entry = startEntry(entryFrom(scale, tables[TABLE_SOURCE + e]), e == diagonal);
      for (let end = tables[TABLE_PRODUCT_START + e + 1u]; n < end; n++) {
        let l = factorAt(tables[TABLE_LEFT + n]);
        let u = factorAt(tables[TABLE_RIGHT + n]);
        entry = eliminate(entry, l, u);
      }

      var value = entry.rest;
      if (e < diagonal) {
        value = mul(value, factorAt(tables[TABLE_DIVISOR + e]));
      } else if (e == diagonal) {
        value = finishPivot(entry);
      }
      setFactorAt(tables[TABLE_PLACE + e], value);
    }
  }
}
