import { FAMILY } from "../method/family.js";
import { carryWidth } from "../schedule/carry-over.js";
import type { Job } from "./job.js";
import type { Outcome } from "./outcome.js";

/** The integers that are kept for each member. `stepsByOrder` begins a count for each method of the family. */
export const FIELD = {
  outcome: 0,
  /** Its index in PRECISIONS. */
  precision: 1,
  pivoted: 2,
  /** The outcome that last moved it to another precision, or 0. */
  movedBy: 3,
  /** The saved times that it reached. */
  saved: 4,
  steps: 5,
  rejected: 6,
  sweeps: 7,
  evaluations: 8,
  solves: 9,
  stepsByOrder: 10,
} as const;

export const RECORD = FIELD.stepsByOrder + FAMILY.length;

/** The results of some members. */
export interface Results {
  /** Saved values for each member; 0 when they stay on the device. */
  readonly width: number;
  readonly values: Float64Array;
  readonly records: Uint32Array;
  readonly timeReached: Float64Array;
  /** For computed outputs: the sampled states at the last saved time, which the audit compares in their place. */
  readonly witness: Float64Array;
  /** For a live ensemble: a row of carry.ts for each member. */
  readonly carry: Float64Array;
}

export function createResults(job: Job, count: number, withValues = true): Results {
  const { names, sampled, computed } = job.outputs;
  const width = withValues ? job.savePlaces.length * names.length : 0;
  const [values, timeReached, witness, carry] = [
    width,
    1,
    computed ? sampled.length : 0,
    carryWidth(job),
  ].map((length) => new Float64Array(count * length));
  return {
    width,
    values,
    records: new Uint32Array(count * RECORD),
    timeReached,
    witness: witness.fill(NaN),
    carry,
  };
}

/** The parts of a block that have a row for each member. */
export const ROWS = ["values", "records", "timeReached", "witness", "carry"] as const;

export function outcomeOf(block: Results, member: number): Outcome {
  return block.records[member * RECORD + FIELD.outcome] as Outcome;
}

/** Copies the results of `from`, in order, to the given members of `to`, which keep their account of why they moved. */
export function scatter(from: Results, to: Results, members: Uint32Array): void {
  members.forEach(
    (member, i) =>
      (from.records[i * RECORD + FIELD.movedBy] = to.records[member * RECORD + FIELD.movedBy]),
  );
  for (const part of ROWS) {
    const [source, target] = [from[part], to[part]];
    const width = target.length / to.timeReached.length;
    for (let i = 0; i < members.length; i++)
      for (let j = 0; j < width; j++) target[members[i] * width + j] = source[i * width + j];
  }
}
