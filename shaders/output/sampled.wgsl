// Writes out the sampled states of a slot's accepted bank. For each it gives
//   y + P(x),   the value at a saved time, from the polynomial of history.wgsl,
// or else one term of the step as it is stored. They go to `results` as pairs, after the reports.
// Saved values that are to stay on the device go to `kept`, in f32.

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

fn writePair(offset: u32, value: wide) {
  let at = commands[ROUND_ATTEMPTS] * (REPORT_END + WATCHED_WORDS) + 2u * offset;
  results[at] = bitcast<u32>(value.hi);
  results[at + 1u] = bitcast<u32>(value.lo);
}

fn writeSampled(term: u32, x: real, offset: u32) {
  let staysOnDevice = term == INTERPOLATED && commands[ROUND_KEEPS] != 0u;
  let count = commands[ROUND_SAMPLED];
  let points = historyPoints();
  for (var n = 0u; n < count; n++) {
    let i = commands[commands[ROUND_SAMPLED_AT] + n];
    let value = termOf(i, term, x, points);
    if (staysOnDevice) {
      kept[offset + n] = value.hi + value.lo;
    } else {
      writePair(offset + n, value);
    }
  }
}
