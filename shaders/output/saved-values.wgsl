// The kernel `output`, an invocation for each request. For every sampled state it gives
//   y + P(x),   the value at a saved time, from the polynomial of history.wgsl,
// or else one term of the step as it is stored. It reads the request from `commands`, and the
// slot's accepted bank. The answers go to `results` as pairs, after the reports. Saved values that
// are to stay on the device go to `kept`, in f32. A request can also rewind a step to x.

fn termOf(i: u32, term: u32, x: real, points: Points) -> wide {
  if (term == TERM_DRIFT) {
    return wide(stateWord(bank + BANK_DRIFT + i), 0.0);
  }
  if (term == TERM_ATOL) {
    return wide(atolIn(bank, i), 0.0);
  }
  if (term != INTERPOLATED && term != TERM_STATE) {
    let degree = term - TERM_DIFFERENCES + 1u;
    return widen(componentAt(bank + differenceAt(i, degree)));
  }
  // At x = 0 the differences do not count, since a member that has taken no step has none.
  let degree = select(tables[history + SCHEME_ORDER], 0u, isZero(toF32(x)));
  let increment = polynomial(differencesOf(i), points, degree, x);
  return wideAdd(wideComponentAt(bank + BANK_Y + i), widen(increment));
}

// The spare bank keeps the atol of the step's start, which owes nothing to what is undone.
fn rewind(x: real) {
  let points = historyPoints();
  for (var i = 0u; i < M; i++) {
    let value = termOf(i, INTERPOLATED, x, points);
    setStateWord(spare + BANK_Y + i, value.hi);
    setStateWord(spare + BANK_Y + M + i, value.lo);
    setStateWord(spare + BANK_DRIFT + i, stateWord(bank + BANK_DRIFT + i));
    setStateWord(spare + BANK_TRUNCATION + i, stateWord(bank + BANK_TRUNCATION + i));
  }
}

fn answer(request: u32) {
  enterSlot(request + REQUEST_SUBJECT);
  let term = commands[request + REQUEST_TERM];
  let x = commandReal(request + REQUEST_X);
  if (term == REWOUND) {
    rewind(x);
    return;
  }
  let offset = commands[request + REQUEST_OFFSET];
  let staysOnDevice = term == INTERPOLATED && commands[ROUND_KEEPS] != 0u;
  let afterReports = commands[ROUND_ATTEMPTS] * (REPORT_END + WATCHED_WORDS);
  let count = commands[ROUND_SAMPLED];
  let points = historyPoints();
  for (var n = 0u; n < count; n++) {
    let i = commands[commands[ROUND_SAMPLED_AT] + n];
    let value = termOf(i, term, x, points);
    if (staysOnDevice) {
      kept[offset + n] = value.hi + value.lo;
    } else {
      let at = afterReports + 2u * (offset + n);
      results[at] = bitcast<u32>(value.hi);
      results[at + 1u] = bitcast<u32>(value.lo);
    }
  }
}

@compute @workgroup_size(WAVE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= commands[ROUND_OUTPUTS]) { return; }
  answer(commands[ROUND_OUTPUTS_AT] + id.x * REQUEST_END);
  finish();
}
