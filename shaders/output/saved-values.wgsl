// The kernel `output`, an invocation for each request in `commands`. It writes out a saved value or
// a term, as sampled.wgsl says, or rewinds a step to x. For an event it reads or writes one state.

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

fn scaleWord(at: u32, factor: f32) { setStateWord(at, factor * stateWord(at)); }

// An atol that follows its state rises with it. If the state can grow back, its atol falls with it,
// and so do the errors that it carries. A state that is replaced carries none.
fn assign(i: u32, value: wide, isReplaced: bool) {
  let size = abs(value.hi);
  let before = abs(stateWord(bank + BANK_Y + i));
  let falls = ((traitsOf(i) & TRAIT_REGROWS) != 0u) & isDivisor(size) & (size < before);
  let fall = select(1.0, size / select(1.0, before, falls), falls);
  if (atolShare > 0.0) {
    let atol = max(fall * atolIn(bank, i), atolShare * size);
    setStateWord(bank + BANK_ATOL + i, max(atol, LEAST_ATOL));
  }
  let carried = select(fall, 0.0, isReplaced);
  scaleWord(bank + BANK_DRIFT + i, carried);
  scaleWord(bank + BANK_TRUNCATION + i, carried);
  setStateWord(bank + BANK_Y + i, value.hi);
  setStateWord(bank + BANK_Y + M + i, value.lo);
}

fn answer(request: u32) {
  enterSlot(request + REQUEST_SUBJECT);
  let term = commands[request + REQUEST_TERM];
  let x = commandReal(request + REQUEST_X);
  let offset = commands[request + REQUEST_OFFSET];
  let i = term % ONE_STATE_READ;
  if (term >= ONE_STATE_CHANGED) {
    assign(i, commandWide(request + REQUEST_X), term >= ONE_STATE_REPLACED);
  } else if (term >= ONE_STATE_READ) {
    writePair(offset, termOf(i, INTERPOLATED, x, historyPoints()));
  } else if (term == REWOUND) {
    rewind(x);
  } else {
    writeSampled(term, x, offset);
  }
}

@compute @workgroup_size(WAVE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= commands[ROUND_OUTPUTS]) { return; }
  answer(commands[ROUND_OUTPUTS_AT] + id.x * REQUEST_END);
  finish();
}
