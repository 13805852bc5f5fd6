// How the sections write their figures.
import type { Adapter } from "../../src/index.js";

/** A share of 1, as a percentage. */
export function percent(share: number, decimals = 0): string {
  return `${(100 * share).toFixed(decimals)}%`;
}

/** Goes after anything that was timed on the adapter. */
export function onAdapter({ software }: Adapter): string {
  return software ? " (software adapter)" : "";
}
