// The end of the kernel `step`. It copies the watched states' new polynomial from the spare bank to
// `results`, after all the reports, so that the controller can look inside a step before it accepts
// it. round-format.ts has the layout, as WATCHED.

fn copyWord(to: u32, word: u32) { results[to] = bitcast<u32>(stateWord(spare + word)); }

// The whole workgroup must call this together.
fn reportWatched(busy: bool) {
  if (WATCHED_COUNT == 0u) { return; }
  storageBarrier();
  if (!busy) { return; }
  let first = commands[ROUND_ATTEMPTS] * REPORT_END + report / REPORT_END * WATCHED_WORDS;
  for (var n = rank; n < WATCHED_COUNT; n += TEAM) {
    let i = tables[TABLE_WATCHED + n];
    let at = first + n * (WATCHED_DIFFERENCES + HIGHEST_ORDER * REAL_WORDS);
    copyWord(at + WATCHED_STATE, BANK_Y + i);
    copyWord(at + WATCHED_STATE + 1u, BANK_Y + M + i);
    results[at + WATCHED_ATOL] = bitcast<u32>(atolIn(spare, i));
    for (var word = 0u; word < HIGHEST_ORDER * REAL_WORDS; word++) {
      copyWord(at + WATCHED_DIFFERENCES + word, differenceAt(i, 1u) + word * M);
    }
  }
}
