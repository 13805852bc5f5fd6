// When the sweeps end. With δ the last correction and ρ the rate at which corrections fall, they
// have converged once
//   ‖δ‖ ρ / (1 − ρ) ≤ SWEEP_TOLERANCE.
// src/tuning/sweeps.ts explains the constants.

struct Sweeps {
  // UNFINISHED until they have converged or been given up.
  ending: u32,
  count: u32,
  // Until there have been two sweeps, the rate that the controller expects.
  rate: f32,
  lastNorm: f32,
}

// The sweeps after one more, whose correction had this norm.
fn afterSweep(before: Sweeps, norm: f32) -> Sweeps {
  // These only keep the divisions and pow within their domains.
  const LEAST_NORM = 1e-30;
  const LEAST_GAIN = 1e-6;
  const LEAST_RATE = 0.01;

  let count = before.count + 1u;
  var rate = before.rate;
  if (count > 1u) {
    rate = min(norm, before.lastNorm) / max(before.lastNorm, LEAST_NORM);
  }
  let remaining = clamp(rate / max(1.0 - rate, LEAST_GAIN), LEAST_REMAINDER, MOST_REMAINDER) * norm;

  let persistent = commands[ROUND_PERSISTENT] != 0u;
  let most = select(schemeOrder() + EXTRA_SWEEPS, PERSISTENT_SWEEPS, persistent);
  let remainingAtLast = remaining * pow(max(rate, LEAST_RATE), f32(most - count));
  let wild = norm > WILD_RATE * before.lastNorm;
  let slow = rate > HOPELESS_RATE || remainingAtLast > SWEEP_TOLERANCE;
  let hopeless = wild || (slow && count + 2u >= schemeOrder());
  let givesUp = count == most || (!persistent && count >= PATIENT_SWEEPS && hopeless);

  let converged = remaining <= SWEEP_TOLERANCE;
  let diverged = remaining > SWEEP_TOLERANCE && givesUp;
  let ending = select(select(UNFINISHED, DIVERGED, diverged), CONVERGED, converged);
  return Sweeps(ending, count, rate, norm);
}
