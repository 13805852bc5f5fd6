// Results that stay on the GPU, for `keep: "gpu"`.
import { STATUS_WORD, type KeptResults } from "../backends/gpu/runtime/kept.js";
import { allIndices, forEachRun } from "../job/indices.js";
import { valueOf, type Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { OUTCOME_MESSAGES, type Status } from "../job/outcome-messages.js";
import { Outcome } from "../job/outcome.js";
import { RECORD, outcomeOf, type Results } from "../job/results.js";
import { placeOfSave } from "../timeline/saved-times.js";

/**
 * Results in buffers that the caller now owns. Both have the usages STORAGE, VERTEX, COPY_SRC and
 * COPY_DST.
 */
export interface DeviceResults {
  readonly device: GPUDevice;
  /** f32, laid out as `Result.values` would be. */
  readonly values: GPUBuffer;
  /**
   * A u32 for each member. Its low byte is the status, 0 for ok. The next is the precision: 0 f32,
   * 1 df64, 2 f64.
   */
  readonly statuses: GPUBuffer;
  destroy(): void;
}

/** The code of each status on the device. docs/apps.md publishes these, so new ones go last. */
const STATUS_CODES: readonly Status[] = [
  "ok",
  "bad-input",
  "not-finite",
  "step-too-small",
  "max-steps",
  "diverged",
  "precision",
  "audit",
  "unsettled",
  "event",
  "outside-table",
];

/** The least normal number of f32. A GPU may read anything below it as zero. */
const LEAST_F32 = 2 ** -126;

/**
 * The members of a checking run that are ok, but have a value that overflows f32, or that would
 * vanish there although its tolerance says that it matters.
 */
export function beyondF32(job: Job, results: Results): Uint32Array {
  const { sampled } = job.outputs;
  const { values, width, finalAtol, timeReached } = results;
  return allIndices(timeReached.length).filter((member) => {
    if (outcomeOf(results, member) !== Outcome.Ok) return false;
    return values.subarray(member * width, (member + 1) * width).some((value, i) => {
      const size = Math.abs(value);
      const matters = size > finalAtol[member * sampled.length + (i % sampled.length)];
      return Math.fround(size) === Infinity || (size < LEAST_F32 && matters);
    });
  });
}

/** Sends values from the CPU to the device. They have a row for each of the members. */
export function uploadValues(kept: KeptResults, members: Uint32Array, values: Float64Array): void {
  const { width } = kept;
  forEachRun(members, (first, end) => {
    kept.write(members[first] * width, values.subarray(first * width, end * width));
  });
}

/** Completes the results: NaN where a member did not get to, and every member's status. */
export async function finishOnDevice(
  kept: KeptResults,
  firstRow: number,
  job: Job,
  inputs: Inputs,
  results: Results,
): Promise<DeviceResults> {
  const statuses = new Uint32Array(inputs.count);
  for (let member = 0; member < inputs.count; member++) {
    const { status } = OUTCOME_MESSAGES[outcomeOf(results, member)];
    const precision = results.records[member * RECORD.end + RECORD.precision];
    statuses[member] = STATUS_CODES.indexOf(status) | (precision << STATUS_WORD.precisionShift);
    if (status === "ok") continue;
    const missed = missedPlaces(job, inputs, results, member);
    const columns = job.outputs.names.length;
    forEachRun(missed, (first, end) => {
      const blanks = new Float64Array((end - first) * columns).fill(NaN);
      kept.write((firstRow + member) * kept.width + missed[first] * columns, blanks);
    });
  }
  await kept.finish(statuses, firstRow);
  return {
    device: kept.device,
    values: kept.values,
    statuses: kept.statuses,
    destroy: () => kept.destroy(),
  };
}

/** The positions in the result of the saved times that a member did not reach, ascending. */
function missedPlaces(job: Job, inputs: Inputs, { records }: Results, member: number): number[] {
  const direction = valueOf(inputs.end, member) < valueOf(inputs.start, member) ? -1 : 1;
  const reached = records[member * RECORD.end + RECORD.saved];
  const missed: number[] = [];
  for (let n = reached; n < job.savePlaces.length; n++) missed.push(placeOfSave(job, direction, n));
  return missed.sort((a, b) => a - b);
}
