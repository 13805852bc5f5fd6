/** Lehmer's generator, with the constants of Park and Miller. */
const MULTIPLIER = 48_271;
const MODULUS = 2 ** 31 - 1;

/** Fractions between 0 and 1 in no pattern that a model would share, and the same every time. */
export function irregularFractions(): () => number {
  let state = MULTIPLIER;
  return () => {
    state = (state * MULTIPLIER) % MODULUS;
    return state / MODULUS;
  };
}
