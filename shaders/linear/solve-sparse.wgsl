// X ← θX = U⁻¹ L⁻¹ X, for this crew's stage. It reads the entries that lu-sparse.wgsl left in
// `factors`, and from `tables` the runs into which solve-plan.ts has cut their rows. Small models
// get this unrolled, by emit-linear.ts.

// So many entries are loaded before any is used, so that the loads overlap.
const AT_ONCE = 4u;

// `value` less the products with X of the entries from `first` up to `end`.
fn substituted(value: real, first: u32, end: u32) -> real {
  var rest = value;
  for (var next = first; next < end; next += AT_ONCE) {
    var entries: array<real, AT_ONCE>;
    var known: array<real, AT_ONCE>;
    for (var n = 0u; n < AT_ONCE; n++) {
      let entry = min(next + n, end - 1u);
      entries[n] = factorAt(entry);
      known[n] = X(crew, tables[TABLE_COLUMN + entry]);
    }
    for (var n = 0u; n < AT_ONCE; n++) {
      if (next + n < end) {
        rest = sub(rest, mul(entries[n], known[n]));
      }
    }
  }
  return rest;
}

// The last run of a row of U has the row's pivot as its last entry.
fn solveRun(run: u32) {
  let i = tables[TABLE_RUN_STATE + run];
  let first = tables[TABLE_RUN_START + run];
  let end = tables[TABLE_RUN_START + run + 1u];
  let pivots = tables[TABLE_RUN_PIVOTS + run];
  var x = substituted(X(crew, i), first, end - pivots);
  if (pivots > 0u) {
    x = mul(x, factorAt(end - 1u));
  }
  setX(crew, i, x);
}

fn solve(busy: bool) {
  for (var level = 0u; level < SOLVE_LEVELS; level++) {
    let share = shareOf(TABLE_SOLVE_SHARES, level, busy);
    for (var run = share.first; run < share.end; run++) {
      solveRun(run);
    }
    endLevelOfSolve();
  }
}
