// The kernel `factor` for a dense matrix. With partial pivoting, it computes
//   LU = P (I − hγJ).
// It reads J from `work`, and writes L and U row by row to `factors`. The diagonal holds
// 1 / u_kk, and WORK_EXCHANGES the row that was exchanged with each row k.
//
// A team takes each attempt. Its first hand prepares column k, and then each hand takes every
// HANDS-th column, so that together they read a run of addresses.

fn entryAt(i: u32, j: u32) -> real { return factorAt(i * M + j); }
fn setEntryAt(i: u32, j: u32, value: real) { setFactorAt(i * M + j, value); }

// Writes this hand's share of I − hγJ.
fn fillMatrix() {
  let scale = minusHGamma();
  for (var entry = hand; entry < M * M; entry += HANDS) {
    let identity = toReal(select(0.0, 1.0, entry % (M + 1u) == 0u));
    setFactorAt(entry, add(entryFrom(scale, tables[TABLE_SOURCE + entry]), identity));
  }
}

// Exchanges two rows in column j.
fn exchange(k: u32, other: u32, j: u32) {
  let top = entryAt(k, j);
  setEntryAt(k, j, entryAt(other, j));
  setEntryAt(other, j, top);
}

// Chooses the pivot of column k, and divides the entries below by it.
fn prepareColumn(k: u32) {
  var best = k;
  var largest = 0.0;
  for (var i = k; i < M; i++) {
    let size = magnitude(entryAt(i, k));
    if (size > largest) {
      best = i;
      largest = size;
    }
  }
  setWorkAt(WORK_EXCHANGES + k, toReal(f32(best)));
  exchange(k, best, k);

  var eliminated = 0.0;
  for (var j = 0u; j < k; j++) {
    eliminated += magnitude(entryAt(best, j)) * magnitude(entryAt(j, k));
  }
  let reciprocal = invertPivot(entryAt(k, k), largest + 2.0 * eliminated);
  setEntryAt(k, k, reciprocal);
  for (var i = k + 1u; i < M; i++) {
    setEntryAt(i, k, mul(entryAt(i, k), reciprocal));
  }
}

// Applies column k's exchange and elimination to column j.
fn eliminate(k: u32, j: u32) {
  let other = u32(toF32(workAt(WORK_EXCHANGES + k)));
  exchange(k, other, j);
  if (j < k) { return; }
  let top = entryAt(k, j);
  for (var i = k + 1u; i < M; i++) {
    setEntryAt(i, j, sub(entryAt(i, j), mul(entryAt(i, k), top)));
  }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) local: u32) {
  let working = enterTeam(workgroup.x, local);
  if (working) {
    fillMatrix();
  }
  for (var k = 0u; k < M; k++) {
    endLevel();
    if (working && hand == 0u) {
      prepareColumn(k);
    }
    endLevel();
    for (var j = hand; working && j < M; j += HANDS) {
      if (j != k) {
        eliminate(k, j);
      }
    }
  }
  reportPivots(working);
  finish();
}
