import { AUDIT } from "../tuning/accuracy.js";

/** Its multiples spread evenly over the fractions, in no pattern that an ensemble would share. */
const GOLDEN_RATIO = 0.6180339887498949;

/**
 * The members to audit, in the part of an ensemble that begins at index `first`. The whole
 * ensemble's indices are cut into growing ranges, each with a chosen place, and the next eligible
 * member from each place on is taken. A part that holds no such place still gives one member.
 */
export function auditSample(
  first: number,
  count: number,
  eligible: (member: number) => boolean,
): Uint32Array {
  const sample = new Set<number>();
  const takeFrom = (member: number): void => {
    while (member < count && !eligible(member)) member++;
    if (member < count) sample.add(member);
  };
  let start = 0;
  for (let range = 0; start < first + count; range++) {
    const length = Math.max(1, Math.floor(start * (AUDIT.rangeGrowth - 1)));
    const place = start + Math.floor(length * ((range * GOLDEN_RATIO) % 1));
    if (place >= first) takeFrom(place - first);
    start += length;
  }
  if (sample.size === 0) takeFrom(0);
  return Uint32Array.from(sample);
}
