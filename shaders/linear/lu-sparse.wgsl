// The kernel `factor` for a sparse matrix, a team for each attempt. It computes
// LU = I − hγJ with pivots on the diagonal, in a fixed order:
//   entry = δ_ij − hγ J_ij − Σ l_ik u_kj,   in L times 1 / u_jj.
// It reads J from `work`, and writes the entries to `factors` in the order in which a solve reads
// them. The diagonal holds 1 / u_ii.
//
// The rows themselves are in lu-sparse-rows.wgsl, or for a small model unrolled by emit-linear.ts.

// An entry in the making.
struct Entry {
  rest: real,
  // For a pivot: the size of its own terms, and of those that have been taken from it.
  size: f32,
  eliminated: f32,
}

fn startEntry(own: real, isPivot: bool) -> Entry {
  return Entry(pick(isPivot, add(own, toReal(1.0)), own), 1.0 + magnitude(own), 0.0);
}

fn eliminate(entry: Entry, l: real, u: real) -> Entry {
  let product = mul(l, u);
  return Entry(sub(entry.rest, product), entry.size, entry.eliminated + magnitude(product));
}

fn finishPivot(pivot: Entry) -> real {
  pivotGrowth = max(pivotGrowth, boundedRatio(pivot.eliminated, pivot.size));
  return invertPivot(pivot.rest, pivot.eliminated + pivot.size);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) local: u32) {
  let working = enterTeam(workgroup.x, local);
  factoriseRows(working);
  reportPivots(working);
  finish();
}
