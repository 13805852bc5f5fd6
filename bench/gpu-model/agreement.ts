// Checks what the emulator wrote against what the software adapter did.
import { LEAST_NORMAL } from "./emulate/arithmetic.js";

/** The two round differently, as only the card fuses a product with a sum. */
const TOLERANCE = 1e-3;

export interface Agreement {
  compared: number;
  agreeing: number;
}

/** Counts and indices look like subnormal floats, and have to be equal. */
function agree(ours: number, theirs: number): boolean {
  if (ours === theirs || Object.is(ours, theirs)) return true;
  return Math.abs(theirs) >= LEAST_NORMAL && Math.abs(ours / theirs - 1) <= TOLERANCE;
}

/**
 * Adds the words of a buffer that the emulator changed to a tally. If it ran the `whole` dispatch,
 * those that only the adapter changed count too.
 */
export function tally(
  into: Agreement,
  { before, after, emulated }: Record<"before" | "after" | "emulated", Uint32Array>,
  whole: boolean,
): void {
  const ours = new Float32Array(emulated.buffer);
  const theirs = new Float32Array(after.buffer);
  for (let i = 0; i < before.length; i++) {
    const changed = emulated[i] !== before[i] || (whole && after[i] !== before[i]);
    if (!changed) continue;
    into.compared++;
    if (agree(ours[i], theirs[i])) into.agreeing++;
  }
}
