// The kernel `steer`, an invocation for each attempt. With `stepsPerRound` it runs between two
// attempts of a round. If the last one was routine, it accepts or rejects that, and writes the plan
// of next-step.wgsl in its place. Anything else it leaves as it is, for the controller, and the
// member's teams are idle for the rest of the round.
//
// It reads the report from `results`. The PLAN and the STREAK are in `commands`, to which only this
// kernel writes.

fn setSchemeAt(shift: u32, anyScheme: u32) {
  let others = commands[plan + PLAN_SUBJECT] & ~(SUBJECT_SCHEME_MASK << shift);
  commands[plan + PLAN_SUBJECT] = others | ((anyScheme / SCHEME_END) << shift);
}

fn planNext(next: Step, expectedRate: f32) {
  let length = wideMul(next.h, spacingsIn(next.scheme, next.h));
  let covered = wideAdd(streakWide(STREAK_TRAVELLED), length);
  let signed = widePick(hasMinus(next.h.hi), wideNeg(covered), covered);
  let to = wideAdd(commandWide(plan + PLAN_FROM), signed);
  setSchemeAt(SUBJECT_SCHEME_SHIFT, next.scheme);
  setWide(plan + PLAN_H, next.h);
  setWide(plan + PLAN_RATIO, wideDiv(next.h, streakWide(STREAK_HISTORY_H)));
  setWide(plan + PLAN_TO, widePick(next.endsPiece, streakWide(STREAK_LATEST), to));
  setNumber(plan + PLAN_EXPECTED_RATE, expectedRate);
  commands[plan + PLAN_ATTEMPTS]++;
  commands[streak + STREAK_SUBJECT] = commands[plan + PLAN_SUBJECT];
  setWide(streak + STREAK_H, next.h);
  commands[streak + STREAK_ENDS_PIECE] = u32(next.endsPiece);
}

// The attempt's bank and scheme become those of the history.
fn changeBanks() {
  setSchemeAt(SUBJECT_HISTORY_SHIFT, scheme);
  commands[plan + PLAN_SUBJECT] ^= SUBJECT_BANK;
  enterSlot(plan + PLAN_SUBJECT);
}

// These two change nothing unless they succeed.
fn accept(sweeps: u32) -> bool {
  let h = commandWide(plan + PLAN_H);
  let travelled = wideAdd(streakWide(STREAK_TRAVELLED), wideMul(h, spacingsIn(scheme, h)));
  let error = attemptError();
  let next = fitted(afterAccepting(log2(error), sweeps), travelled);
  let ownRounding = reported(REPORT_ROUNDING_ERROR);
  let rounding = max(ownRounding, ROUNDING_MEMORY * streakNumber(STREAK_ROUNDING_ERROR));
  let hasDigits = isWithin(ownRounding, ruleNumber(RULE_MOST_ROUNDING_IN_PASSING))
    && (isWithin(rounding, ruleNumber(RULE_MOST_ROUNDING_WHEN_SAVED)) || !isWanted(travelled));
  if (!next.isRoutine || !hasDigits || hasReached(streak + STREAK_REACH, travelled)) {
    return false;
  }

  changeBanks();
  writeOutputs(h, travelled);
  setWide(streak + STREAK_TRAVELLED, travelled);
  setWide(streak + STREAK_HISTORY_H, h);
  setNumber(streak + STREAK_TREND_ERROR, log2(error));
  setNumber(streak + STREAK_ROUNDING_ERROR, rounding);
  setNumber(streak + STREAK_WORST_ERROR, max(error, streakNumber(STREAK_WORST_ERROR)));
  commands[streak + STREAK_REJECTIONS_IN_ROW] = 0u;
  commands[streak + STREAK_ACCEPTED]++;
  planNext(next, min(1.0, RATE_MARGIN * reported(REPORT_RATE)));
  return true;
}

fn reject(converged: bool) -> bool {
  let inRow = streakCount(STREAK_REJECTIONS_IN_ROW) + 1u;
  if (isFixed() || inRow >= REJECTIONS_TO_LOWER_ORDER) { return false; }
  let next = fitted(afterRejecting(converged), streakWide(STREAK_TRAVELLED));
  if (!next.isRoutine) { return false; }

  commands[streak + STREAK_REJECTIONS_IN_ROW] = inRow;
  planNext(next, 1.0);
  return true;
}

// False if the attempt is left to the controller.
fn judge() -> bool {
  let status = results[report + REPORT_STATUS];
  let ending = status & STATUS_MASK;
  let sweeps = status >> STATUS_SWEEPS_SHIFT;
  let mayGoOn = streakCount(STREAK_ATTEMPTS) < streakCount(STREAK_MOST_ATTEMPTS)
    && streakCount(STREAK_ENDS_PIECE) == 0u;
  let isOrdinary = (ending == CONVERGED || ending == DIVERGED)
    && isWithin(reported(REPORT_PIVOT_GROWTH), ruleNumber(RULE_MOST_PIVOT_GROWTH))
    && isWithin(reported(REPORT_PIVOT_CANCELLATION), ruleNumber(RULE_MOST_PIVOT_CANCELLATION));
  if (!mayGoOn || !isOrdinary) { return false; }

  let passes = ending == CONVERGED && (isFixed() || attemptError() <= 1.0);
  if (passes) {
    let breach = (status >> STATUS_BREACH_SHIFT) & STATUS_MASK;
    if (breach != BREACH_NONE || !accept(sweeps)) { return false; }
  } else if (!reject(ending == CONVERGED)) {
    return false;
  }
  commands[streak + STREAK_ATTEMPTS]++;
  let unconverged = u32(ending == DIVERGED) << COUNTS_UNCONVERGED_SHIFT;
  let counts = 1u + unconverged + (sweeps << COUNTS_SWEEPS_SHIFT);
  commands[streak + STREAK_WORK + scheme / SCHEME_END] += counts;
  return true;
}

@compute @workgroup_size(WAVE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!enterAttempt(id.x)) { return; }
  streak = commands[ROUND_STREAKS_AT] + id.x * STREAK_END;
  rule = commands[ROUND_RULES_AT] + scheme / SCHEME_END * RULE_END;
  if (!judge()) {
    commands[plan + PLAN_SUBJECT] |= SUBJECT_IS_IDLE;
  }
  finish();
}
