// How every CSV file writes a number. The explorer example uses this too, so it imports nothing.

/**
 * JavaScript writes doubles below 1e21 without an exponent, so large ones look like integers.
 * pandas reads a column of those as text, or as 64-bit integers whose sums overflow.
 */
const EXPONENT_FROM = 1e15;

/** The fewest digits that read back to the same double. */
export function csvNumber(value: number): string {
  return Math.abs(value) >= EXPONENT_FROM ? value.toExponential() : String(value);
}
