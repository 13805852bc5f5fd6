// Reads what the controller asks for in a round from `commands`, and writes an attempt's report to
// `results`. round-format.ts defines both.

// The first words of this invocation's plan and report.
var<private> plan: u32;
var<private> report: u32;

// Points the invocation at the slot, banks and schemes that a plan or a request for output names.
fn enterSlot(at: u32) {
  opaqueZero = commands[ROUND_ZERO];
  atolShare = commandNumber(ROUND_ATOL_SHARE);
  let subject = commands[at];
  stateBase = tiled(subject >> SUBJECT_SLOT_SHIFT, STATE_END);
  let accepted = subject & SUBJECT_BANK;
  bank = STATE_BANKS + accepted * BANK_END;
  spare = STATE_BANKS + (1u - accepted) * BANK_END;
  history = ((subject >> SUBJECT_HISTORY_SHIFT) & SUBJECT_SCHEME_MASK) * SCHEME_END;
  scheme = ((subject >> SUBJECT_SCHEME_SHIFT) & SUBJECT_SCHEME_MASK) * SCHEME_END;
}

fn planHas(flag: u32) -> bool { return (commands[plan + PLAN_SUBJECT] & flag) != 0u; }

// Points it at one attempt. False for the invocations that only fill up the last workgroup, and for
// those of a member that waits for the controller.
fn enterAttempt(attempt: u32) -> bool {
  if (attempt >= commands[ROUND_ATTEMPTS]) { return false; }
  plan = ROUND_END + attempt * PLAN_END;
  report = attempt * REPORT_END;
  workBase = tiled(attempt, WORK_END);
  factorsBase = tiled(attempt, FACTOR_COUNT);
  enterSlot(plan + PLAN_SUBJECT);
  return !planHas(SUBJECT_IS_IDLE);
}

fn commandNumber(at: u32) -> f32 { return bitcast<f32>(commands[at]); }
fn commandWide(at: u32) -> wide { return wide(commandNumber(at), commandNumber(at + 1u)); }
fn commandReal(at: u32) -> real { return makeReal(commandNumber(at), commandNumber(at + 1u)); }

fn reportNumber(field: u32, value: f32) { results[report + field] = bitcast<u32>(value); }
