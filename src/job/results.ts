import { offsets } from "../backends/offsets.js";
import { FAMILY } from "../method/family.js";
import { rowsOf, valueOf, type Inputs } from "./inputs.js";
import type { Job } from "./job.js";
import { liveRowOf } from "./live-row.js";
import type { Outcome } from "./outcome.js";
import { PRECISIONS, type Precision } from "./precision.js";

/** A member's record: the integers that say how its run went. */
export const RECORD = offsets({
  outcome: 1,
  /** Its index in PRECISIONS. */
  precision: 1,
  pivoted: 1,
  /** The outcome that last moved it to another precision, or 0. */
  movedBy: 1,
  /**
   * If the audit replaced its result: −log₁₀ of the rtol of the new one. Or else UNSETTLED, or 0.
   */
  tightenedTo: 1,
  /** The member's fields of these names. */
  culprit: 1,
  slidAlong: 1,
  stoppedBy: 1,
  /** The saved times that it reached. This count and those below belong to one run on one rung. */
  saved: 1,
  steps: 1,
  rejected: 1,
  sweeps: 1,
  evaluations: 1,
  solves: 1,
  stepsByOrder: FAMILY.length,
});

export const UNSETTLED = 0xff;

/** The results of some members. Each array has a row for every member. */
export interface Results {
  /** The length of a row of `values`; 0 when they stay on the device. */
  readonly width: number;
  readonly values: Float64Array;
  readonly records: Uint32Array;
  readonly timeReached: Float64Array;
  /** For a checking run: the sampled states' last atol. */
  readonly finalAtol: Float64Array;
  /** And with computed outputs: those states and then the statistics, at each saved time. */
  readonly savedStates: Float64Array;
  /** For a live ensemble: see live-row.ts. */
  readonly liveRows: Float64Array;
  /** If the job lists them: the index and the time of each event that fired, one after another. */
  readonly firings: (number[] | undefined)[];
}

export const RESULT_ARRAYS = [
  "values",
  "records",
  "timeReached",
  "finalAtol",
  "savedStates",
  "liveRows",
] as const;

export function createResults(job: Job, count: number, withValues = true): Results {
  const { names, sampled, computed, statistics } = job.outputs;
  const width = withValues ? job.savePlaces.length * names.length : 0;
  const checkedStates = job.isCheck ? count * sampled.length : 0;
  const checkedSaves = job.isCheck && computed ? count * job.savePlaces.length : 0;
  return {
    width,
    values: new Float64Array(count * width),
    records: new Uint32Array(count * RECORD.end),
    timeReached: new Float64Array(count),
    finalAtol: new Float64Array(checkedStates),
    savedStates: new Float64Array(checkedSaves * (sampled.length + statistics.length)),
    liveRows: new Float64Array(job.live ? count * liveRowOf(job).end : 0),
    firings: [],
  };
}

/** The results of some members alone. */
export function resultsOf(results: Results, members: Uint32Array): Results {
  const count = results.timeReached.length;
  const { records } = results;
  const pick = (rows: Float64Array): Float64Array => rowsOf(rows, count, members);
  return {
    width: results.width,
    values: pick(results.values),
    records: Uint32Array.from(rowsOf(records, count, members)),
    timeReached: pick(results.timeReached),
    finalAtol: pick(results.finalAtol),
    savedStates: pick(results.savedStates),
    liveRows: pick(results.liveRows),
    firings: Array.from(results.firings.length > 0 ? members : [], (i) => results.firings[i]),
  };
}

export function outcomeOf({ records }: Results, member: number): Outcome {
  return records[member * RECORD.end + RECORD.outcome] as Outcome;
}

export function setOutcome({ records }: Results, member: number, outcome: Outcome): void {
  records[member * RECORD.end + RECORD.outcome] = outcome;
}

export function precisionOf({ records }: Results, member: number): Precision {
  return PRECISIONS[records[member * RECORD.end + RECORD.precision]];
}

/** Marks all of a member's values as not reached. */
export function clearValues({ values, width }: Results, member: number): void {
  // A call of `fill` would cost more than a short row does.
  for (let at = member * width; at < (member + 1) * width; at++) values[at] = NaN;
}

/** Ends members where they start, with the same outcome and no values. */
export function refuse(
  results: Results,
  inputs: Inputs,
  members: Uint32Array,
  outcome: Outcome,
  precision: Precision,
): void {
  const { records, timeReached } = results;
  for (const member of members) {
    const record = member * RECORD.end;
    records.fill(0, record + RECORD.saved, record + RECORD.end);
    records[record + RECORD.outcome] = outcome;
    records[record + RECORD.precision] = PRECISIONS.indexOf(precision);
    timeReached[member] = valueOf(inputs.start, member);
    clearValues(results, member);
    results.firings[member]?.splice(0);
  }
}

/**
 * Copies the rows of `from`, in order, to the given members of `to`, which keep their `movedBy`.
 */
export function scatter(from: Results, to: Results, members: Uint32Array): void {
  members.forEach((member, i) => {
    from.records[i * RECORD.end + RECORD.movedBy] =
      to.records[member * RECORD.end + RECORD.movedBy];
  });
  for (const [i, firings] of from.firings.entries()) to.firings[members[i]] = firings;
  for (const name of RESULT_ARRAYS) {
    const source = from[name];
    const target = to[name];
    const width = target.length / to.timeReached.length;
    for (let i = 0; i < members.length; i++) {
      for (let j = 0; j < width; j++) target[members[i] * width + j] = source[i * width + j];
    }
  }
}
