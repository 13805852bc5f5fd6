// The attempt that follows a routine one, by the numbers that the controller has put in the
// scheme's RULE. After an accepted step it takes the successor whose merit, growth less cost, is
// highest, and
//   h ← h · 2^growth,   growth = log₂(TARGET_ERROR / the successor's error) · growthPerError.
// src/step/ explains these, and the bounds.

// The first word of the rule.
var<private> rule: u32;

// log₂ is undefined at zero, and a product must not overflow.
const LEAST_NORM = 1e-37;
const GREATEST_NORM = 1e37;

fn ruleNumber(field: u32) -> f32 { return commandNumber(rule + field); }
fn reported(field: u32) -> f32 { return bitcast<f32>(results[report + field]); }
fn reportedNorm(field: u32) -> f32 { return clamp(reported(field), LEAST_NORM, GREATEST_NORM); }
fn isFixed() -> bool { return commands[ROUND_PERSISTENT] != 0u; }
fn ownGrowthPerError() -> f32 { return ruleNumber(RULE_SUCCESSORS + SUCCESSOR_GROWTH_PER_ERROR); }

// At the nodes or between them, in units of the tolerance.
fn attemptError() -> f32 {
  let betweenNodes = ruleNumber(RULE_BETWEEN_NODES) * reportedNorm(REPORT_HIGH_DIFFERENCE);
  return max(reportedNorm(REPORT_ERROR), betweenNodes);
}

// The first word of a scheme, and the factor on h.
struct Wish { scheme: u32, factor: f32 }

fn afterAccepting(error: f32, sweeps: u32) -> Wish {
  if (isFixed()) { return Wish(scheme, 1.0); }
  let room = log2(STEP_TARGET_ERROR) - error;
  let fall = log2(reportedNorm(REPORT_HIGH_DIFFERENCE)) - log2(reportedNorm(REPORT_LOW_DIFFERENCE));
  let steadiness = saturate(1.0 - room * ownGrowthPerError());
  var best = 0u;
  var bestMerit = 0.0;
  var growth = 0.0;
  for (var n = 0u; n < u32(ruleNumber(RULE_SUCCESSOR_COUNT)); n++) {
    let at = RULE_SUCCESSORS + n * SUCCESSOR_END;
    let byFall = ruleNumber(at + SUCCESSOR_FALL_WEIGHT) * fall;
    let shift = ruleNumber(at + SUCCESSOR_ERROR_SHIFT) + byFall;
    let own = (room - shift) * ruleNumber(at + SUCCESSOR_GROWTH_PER_ERROR);
    let charge = ruleNumber(at + SUCCESSOR_STEADY_CHARGE) * steadiness;
    let cost = ruleNumber(at + SUCCESSOR_COST + sweeps) + charge;
    let merit = min(own, ruleNumber(at + SUCCESSOR_LIKELY_GROWTH + sweeps)) - cost;
    if (n == 0u || merit > bestMerit) {
      best = at;
      bestMerit = merit;
      growth = own;
    }
  }

  let errorBefore = streakNumber(STREAK_TREND_ERROR);
  if (history == scheme && errorBefore > LOG_LEAST_ERROR_FOR_TREND) {
    let lastGrowth = log2(commandNumber(plan + PLAN_RATIO));
    let trend = lastGrowth + (errorBefore - error) * ownGrowthPerError();
    growth += STEP_TREND_WEIGHT * min(trend, 0.0);
  }
  growth = min(growth, ruleNumber(best + SUCCESSOR_MOST_GROWTH + sweeps));
  if (streakCount(STREAK_REJECTIONS_IN_ROW) > 0u) {
    growth = min(growth, 0.0);
  }
  let next = u32(ruleNumber(best + SUCCESSOR_NEXT)) * SCHEME_END;
  return Wish(next, max(exp2(growth), STEP_LEAST_FACTOR));
}

fn afterRejecting(converged: bool) -> Wish {
  if (!converged) { return Wish(scheme, STEP_FACTOR_AFTER_DIVERGENCE); }
  let growth = (log2(STEP_TARGET_ERROR_ON_RETRY) - log2(attemptError())) * ownGrowthPerError();
  return Wish(scheme, max(exp2(growth), STEP_LEAST_FACTOR_ON_RETRY));
}

// What an h is multiplied by to give its step's length.
fn spacingsIn(anyScheme: u32, h: wide) -> wide {
  return wide(sign(h.hi) * f32(tables[anyScheme + SCHEME_ADVANCE]), 0.0);
}

struct Step { scheme: u32, h: wide, endsPiece: bool, isRoutine: bool }

// Holds a step from `travelled` on to its limits, and leaves no short one at the end of the piece.
fn fitted(wish: Wish, travelled: wide) -> Step {
  let h = commandWide(plan + PLAN_H);
  let spacings = spacingsIn(wish.scheme, h);
  let unchanged = h.hi * spacings.hi;
  let widest = streakNumber(STREAK_WIDEST_SPACING) * abs(spacings.hi);
  let longest = min(streakNumber(STREAK_LONGEST), widest);
  let remaining = wideSub(streakWide(STREAK_REMAINING), travelled);
  let endsPiece = remaining.hi <= min(STEP_STRETCH * wish.factor * unchanged, longest);

  let most = min(longest, 0.5 * remaining.hi);
  let length = min(wish.factor * unchanged, most);
  let factor = select(wish.factor, length / unchanged, length == most);
  let next = widePick(endsPiece, wideQuotient(remaining, spacings), wideMul(h, wide(factor, 0.0)));
  let elapsed = streakNumber(STREAK_ELAPSED) + travelled.hi;
  let shortest = max(streakNumber(STREAK_SHORTEST), SHORTEST_SHARE * elapsed);
  return Step(wish.scheme, next, endsPiece, next.hi * spacings.hi > shortest);
}
