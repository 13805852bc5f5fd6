import { rounded } from "../src/bench/wording.js";
import type { Target } from "./section.js";

function comparing(words: string, holds: (value: number, limit: number) => boolean) {
  return (what: string, value: number, limit: number, unit = ""): Target => ({
    what,
    target: `${words} ${limit}${unit}`,
    // Rounded onto its limit, a value would not show which side it is on.
    measured: `${rounded(value) === rounded(limit) ? Number(value.toPrecision(5)) : rounded(value)}${unit}`,
    met: holds(value, limit),
  });
}

export const atLeast = comparing("at least", (value, limit) => value >= limit);
export const atMost = comparing("at most", (value, limit) => value <= limit);
export const above = comparing("above", (value, limit) => value > limit);
export const below = comparing("below", (value, limit) => value < limit);

/** Goes after the name of anything that was timed on the adapter. */
export const onAdapter = ({ software }: { software: boolean }): string =>
  software ? " (software adapter)" : "";
