// The working vectors, with M items for each stage: X, which is solved for in place, and G, the
// residual. Through them a team passes from work by stage to work by state, and back. Each is in
// workgroup memory if it fits there, and otherwise in `work`.

var<workgroup> sharedX: array<real, select(1u, M * MOST_STAGES * TEAMS, SHARES_X)>;
var<workgroup> sharedG: array<real, select(1u, M * MOST_STAGES * TEAMS, SHARES_G)>;

fn sharedPlace(stage: u32, i: u32) -> u32 { return (i * MOST_STAGES + stage) * TEAMS + team; }

fn X(stage: u32, i: u32) -> real {
  if (SHARES_X) {
    return sharedX[sharedPlace(stage, i)];
  }
  return workAt(WORK_X + i * MOST_STAGES + stage);
}

fn setX(stage: u32, i: u32, value: real) {
  if (SHARES_X) {
    sharedX[sharedPlace(stage, i)] = value;
  } else {
    setWorkAt(WORK_X + i * MOST_STAGES + stage, value);
  }
}

fn G(stage: u32, i: u32) -> real {
  if (SHARES_G) {
    return sharedG[sharedPlace(stage, i)];
  }
  return workAt(WORK_G + i * MOST_STAGES + stage);
}

fn setG(stage: u32, i: u32, value: real) {
  if (SHARES_G) {
    sharedG[sharedPlace(stage, i)] = value;
  } else {
    setWorkAt(WORK_G + i * MOST_STAGES + stage, value);
  }
}

// Waits until the whole workgroup has written its part of X and G.
fn meet() {
  workgroupBarrier();
  if (!SHARES_X || !SHARES_G) {
    storageBarrier();
  }
}

// Waits until all hands have written their results to X.
fn endLevelOfSolve() {
  if (!SHARES_X) {
    endLevel();
  } else if (HANDS > 1u) {
    workgroupBarrier();
  }
}

// rest − factors[entry] · x, the one operation of a substitution.
fn minusProduct(rest: real, entry: u32, x: real) -> real {
  return sub(rest, mul(factorAt(entry), x));
}
