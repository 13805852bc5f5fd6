// The kernel `output`, an invocation for each request in `commands`. It writes out a saved value or
// a term, as sampled.wgsl says, or rewinds a step to x.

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
  } else {
    writeSampled(term, x, commands[request + REQUEST_OFFSET]);
  }
}

@compute @workgroup_size(WAVE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= commands[ROUND_OUTPUTS]) { return; }
  answer(commands[ROUND_OUTPUTS_AT] + id.x * REQUEST_END);
  finish();
}
