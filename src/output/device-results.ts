import type { KeptResults } from "../backends/gpu/runtime/kept.js";
import { FIELD, RECORD, outcomeOf, type Results } from "../job/results.js";
import { allIndices } from "../job/indices.js";
import { valueOf, type Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { MemberSetup } from "../job/member-setup.js";
import { OUTCOME_MESSAGES } from "../job/outcome-messages.js";
import { Outcome } from "../job/outcome.js";
import { saveIndex } from "./saved-values.js";
import type { DeviceResults, Status } from "../api/types.js";

/** The code of each status on the device. docs/apps.md publishes these, so new ones go at the end. */
const STATUS_CODES: readonly Status[] = [
  "ok",
  "bad-input",
  "not-finite",
  "step-too-small",
  "max-steps",
  "diverged",
  "precision",
  "audit",
];

/** The least normal number of f32. A GPU may read anything below it as zero. */
const LEAST_F32 = 2 ** -126;

/** The members that are ok in f64, but have a value that overflows f32, or that would vanish there although its tolerance says that it matters. */
export function beyondF32(job: Job, inputs: Inputs, block: Results): Uint32Array {
  const { sampled } = job.outputs;
  const setup = new MemberSetup(job, undefined);
  return allIndices(inputs.count).filter((member) => {
    if (outcomeOf(block, member) !== Outcome.Ok) return false;
    const atol = setup.tolerancesOf(inputs, member);
    return block.values
      .subarray(member * block.width, (member + 1) * block.width)
      .some((value, i) => {
        const size = Math.abs(value);
        return (
          Math.fround(size) === Infinity ||
          (size < LEAST_F32 && size > atol[sampled[i % sampled.length]])
        );
      });
  });
}

/** Completes results that stay on the device: NaN where a member did not get to, and every member's status. */
export async function finishKept(
  kept: KeptResults,
  job: Job,
  inputs: Inputs,
  block: Results,
): Promise<DeviceResults> {
  const columns = job.outputs.names.length;
  const statuses = new Uint32Array(inputs.count);
  for (let member = 0; member < inputs.count; member++) {
    const outcome = outcomeOf(block, member);
    statuses[member] =
      STATUS_CODES.indexOf(OUTCOME_MESSAGES[outcome].status) |
      (block.records[member * RECORD + FIELD.precision] << 8);
    if (outcome === Outcome.Ok) continue;
    const direction = valueOf(inputs.end, member) < valueOf(inputs.start, member) ? -1 : 1;
    const missed: number[] = [];
    for (let n = block.records[member * RECORD + FIELD.saved]; n < job.savePlaces.length; n++)
      missed.push(job.savePlaces[saveIndex(job, direction, n)]);
    missed.sort((a, b) => a - b);
    for (let first = 0, end = 1; first < missed.length; first = end++) {
      while (missed[end] === missed[end - 1] + 1) end++;
      kept.write(
        member * kept.width + missed[first] * columns,
        new Float64Array((end - first) * columns).fill(NaN),
      );
    }
  }
  await kept.finish(statuses);
  return {
    device: kept.device,
    values: kept.values,
    statuses: kept.statuses,
    destroy: () => kept.destroy(),
  };
}
