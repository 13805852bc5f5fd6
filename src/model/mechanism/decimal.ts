/** Every decimal number of so many digits survives the way through an f64. */
const RELIABLE_DIGITS = 15;

/**
 * Rounds away what binary arithmetic adds to a product or sum of decimal numbers, so that 0.1 × 3
 * is written 0.3.
 */
export function asDecimal(value: number): number {
  const short = Number(value.toPrecision(RELIABLE_DIGITS));
  return Math.abs(short - value) <= Number.EPSILON * Math.abs(value) ? short : value;
}
