// The working vectors, with M items for each stage: X, which is solved for in place, and G, the
// residual. Through them a team passes from work by stage to work by state, and back. Each is in
// workgroup memory if it fits there, and otherwise in `work`.

var<workgroup> sharedX: array<real, select(1u, M * WORKGROUP, SHARES_X)>;
var<workgroup> sharedG: array<real, select(1u, M * WORKGROUP, SHARES_G)>;

fn X(stage: u32, i: u32) -> real {
  if (SHARES_X) {
    return sharedX[i * WORKGROUP + stage * TILE + team];
  }
  return workAt(WORK_X + i * TEAM + stage);
}

fn setX(stage: u32, i: u32, value: real) {
  if (SHARES_X) {
    sharedX[i * WORKGROUP + stage * TILE + team] = value;
  } else {
    setWorkAt(WORK_X + i * TEAM + stage, value);
  }
}

fn G(stage: u32, i: u32) -> real {
  if (SHARES_G) {
    return sharedG[i * WORKGROUP + stage * TILE + team];
  }
  return workAt(WORK_G + i * TEAM + stage);
}

fn setG(stage: u32, i: u32, value: real) {
  if (SHARES_G) {
    sharedG[i * WORKGROUP + stage * TILE + team] = value;
  } else {
    setWorkAt(WORK_G + i * TEAM + stage, value);
  }
}

// Waits until the whole workgroup has written its part of X and G.
fn meet() {
  workgroupBarrier();
  if (!SHARES_X || !SHARES_G) {
    storageBarrier();
  }
}

// rest − factors[entry] · x, the one operation of a substitution.
fn minusProduct(rest: real, entry: u32, x: real) -> real {
  return sub(rest, mul(factorAt(entry), x));
}
