// A member's STREAK record, and the outputs that its accepted steps pass: the values at saved
// times, or a trace of each step's terms for the host to evaluate.

// The first word of the record.
var<private> streak: u32;

fn streakCount(field: u32) -> u32 { return commands[streak + field]; }
fn streakNumber(field: u32) -> f32 { return commandNumber(streak + field); }
fn streakWide(field: u32) -> wide { return commandWide(streak + field); }

fn setNumber(at: u32, value: f32) { commands[at] = bitcast<u32>(value); }

fn setWide(at: u32, value: wide) {
  setNumber(at, value.hi);
  setNumber(at + 1u, value.lo);
}

// Whether the streak has come as far as a distance in `commands`.
fn hasReached(at: u32, travelled: wide) -> bool {
  return wideSub(travelled, commandWide(at)).hi >= 0.0;
}

fn nextSave() -> u32 {
  let index = streakCount(STREAK_FIRST_SAVE) + streakCount(STREAK_SAVED);
  return commands[ROUND_SAVES_AT] + index * SAVE_END;
}

fn passesSave(travelled: wide) -> bool {
  let hasSavesLeft = streakCount(STREAK_SAVED) < streakCount(STREAK_SAVES);
  return hasSavesLeft && hasReached(nextSave() + SAVE_DISTANCE, travelled);
}

// Whether an output may come from a step that ends there.
fn isWanted(travelled: wide) -> bool {
  return streakCount(STREAK_TRACE_LENGTH) > 0u || passesSave(travelled);
}

// For the step that has just become the history.
fn writeOutputs(h: wide, travelled: wide) {
  let spacing = widePick(hasMinus(h.hi), wideNeg(h), h);
  while (passesSave(travelled)) {
    let beforeEnd = wideSub(commandWide(nextSave() + SAVE_DISTANCE), travelled);
    let x = narrow(wideDiv(beforeEnd, spacing));
    writeSampled(INTERPOLATED, x, commands[nextSave() + SAVE_OFFSET]);
    commands[streak + STREAK_SAVED]++;
  }

  let length = streakCount(STREAK_TRACE_LENGTH);
  if (length == 0u) { return; }
  let first = streakCount(STREAK_TRACE_AT) + streakCount(STREAK_ACCEPTED) * length;
  writePair(first + TRACE_SCHEME, wide(f32(history / SCHEME_END), 0.0));
  writePair(first + TRACE_H, h);
  writePair(first + TRACE_TRAVELLED, travelled);
  for (var term = 0u; term < TERM_DIFFERENCES + tables[history + SCHEME_ORDER]; term++) {
    writeSampled(term, real(), first + TRACE_TERMS + term * commands[ROUND_SAMPLED]);
  }
}
