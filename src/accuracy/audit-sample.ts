// Which members the audit solves again. That depends on counted work and on indices, never on a
// clock, so a chunk gives the same results wherever it is solved.
import { RECORD, type Results } from "../job/results.js";
import type { System } from "../model/system/system.js";
import { AUDIT } from "../tuning/accuracy.js";

/** Its multiples spread evenly over the fractions, in no pattern that an ensemble would share. */
const GOLDEN_RATIO = 0.6180339887498949;

/** The operations that the CPU spends on a step whatever the model, and on a state in a stage. */
const STEP_OPERATIONS = 5000;
const STATE_OPERATIONS = 20;
/** An evaluation goes with two solves, of two operations for each entry. */
const ENTRY_OPERATIONS = 4;

/** The mean work of some members, in operations of the CPU. */
export function meanWorkOf(system: System, { records }: Results, members: Uint32Array): number {
  const { size, functions } = system;
  const entries = functions ? size * size : system.jacobian.length;
  const perEvaluation =
    system.programs.rhs.length + ENTRY_OPERATIONS * entries + STATE_OPERATIONS * size;
  let work = 0;
  for (let i = 0; i < members.length; i++) {
    const record = members[i] * RECORD.end;
    work += STEP_OPERATIONS * records[record + RECORD.steps];
    work += perEvaluation * records[record + RECORD.evaluations];
  }
  return work / members.length;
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
