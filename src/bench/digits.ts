/**
 * Mixed significant correct digits: −log₁₀ max |y − reference| / (floor + |reference|), where a
 * state's floor is its atol over rtol. The values may be several states in a row. A NaN counts as
 * no digit at all.
 */
export function mixedDigits(
  values: ArrayLike<number>,
  reference: ArrayLike<number>,
  floors: ArrayLike<number>,
): number {
  let worst = Number.EPSILON / 2;
  for (let i = 0; i < reference.length; i++) {
    const scale = floors[i % floors.length] + Math.abs(reference[i]);
    worst = Math.max(worst, Math.abs(values[i] - reference[i]) / scale);
  }
  return Number.isNaN(worst) ? -Infinity : -Math.log10(worst);
}
