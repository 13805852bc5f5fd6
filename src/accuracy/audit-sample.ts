// Which members the audit solves again. That depends on counted work and on indices, never on a
// clock, so a chunk gives the same results wherever it is solved.
import { RECORD, type Results } from "../job/results.js";
import type { MemberWork } from "../schedule/estimate.js";
import { AUDIT } from "../tuning/accuracy.js";

/** Its multiples spread evenly over the fractions, in no pattern that an ensemble would share. */
const GOLDEN_RATIO = 0.6180339887498949;

export function meanWorkOf({ records }: Results, members: Uint32Array): MemberWork {
  let steps = 0;
  let evaluations = 0;
  for (let i = 0; i < members.length; i++) {
    const record = members[i] * RECORD.end;
    steps += records[record + RECORD.steps];
    evaluations += records[record + RECORD.evaluations];
  }
  return { steps: steps / members.length, evaluations: evaluations / members.length };
}

/**
 * A sample of some members, which follow `before` others like them in the whole ensemble. They are
 * all cut into ranges, each of which has a chosen place. A range reaches `growth` times as far as
 * the last, if that makes it longer than the least.
 */
export function sampleOf(members: Uint32Array, before: number, growth: number): Uint32Array {
  const sample: number[] = [];
  let start = 0;
  let range = 0;
  if (growth === 1) {
    range = Math.floor(before / AUDIT.leastRange);
    start = range * AUDIT.leastRange;
  }
  for (; start < before + members.length; range++) {
    const length = Math.max(AUDIT.leastRange, Math.floor(start * (growth - 1)));
    const place = start + Math.floor(length * ((range * GOLDEN_RATIO) % 1)) - before;
    if (place >= 0 && place < members.length) sample.push(members[place]);
    start += length;
  }
  // A part may be solved on a device of its own.
  if (sample.length === 0 && members.length >= AUDIT.leastRange) sample.push(members[0]);
  return Uint32Array.from(sample);
}

/**
 * A sample of the members that are ok which is no smaller than `fair`, and has all that are ok of
 * those that were `foreseen` before any had ended.
 */
export function keepingForeseen(
  foreseen: Uint32Array,
  isOk: (member: number) => boolean,
  fair: Uint32Array,
): Uint32Array {
  const sample = new Set(foreseen.filter(isOk));
  for (let i = fair.length - 1; sample.size < fair.length; i--) sample.add(fair[i]);
  return Uint32Array.from(sample).sort();
}
