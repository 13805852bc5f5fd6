import { outcomeOf, type Results } from "../job/results.js";
import { mixedDigits } from "./digits.js";
import { allIndices } from "../job/indices.js";
import { gather, type Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { MemberSetup } from "../job/member-setup.js";
import { Outcome } from "../job/outcome.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import type { Audit } from "../api/types.js";

/**
 * The indices are cut into ranges that each reach this much further than the last, and one member is taken from each.
 * The sample grows with the logarithm of the ensemble, because a GPU may be hundreds of times as fast as the CPU.
 */
const RANGE_GROWTH = 1.5;
const GOLDEN_RATIO = 0.6180339887498949;
/** Two honest runs at one tolerance may differ by this many digits more than the tolerance. */
const SLACK = 1.5;
/** The factors on the tolerances of the runs that settle a disagreement: a reference, and a second sample of the usual error. */
const [TIGHTER, LOOSER] = [1e-3, 2];

/**
 * Of the members from index `first` on, the next eligible one after each range's chosen place, which varies from range
 * to range. A part of an ensemble that holds no such place still gives one member.
 */
export function sampleOf(
  first: number,
  count: number,
  eligible: (member: number) => boolean,
): Uint32Array {
  const sample = new Set<number>();
  const takeFrom = (place: number, end: number): void => {
    while (place < end && !eligible(place)) place++;
    if (place < end) sample.add(place);
  };
  for (let start = 0, range = 0; start < first + count; range++) {
    const length = Math.max(1, Math.floor(start * (RANGE_GROWTH - 1)));
    const place = start + Math.floor(length * ((range * GOLDEN_RATIO) % 1));
    if (place >= first) takeFrom(place - first, count);
    start += length;
  }
  if (sample.size === 0) takeFrom(0, count);
  return Uint32Array.from(sample);
}

function withTolerances(job: Job, factor: number): Job {
  const rtol = Math.max(job.rtol * factor, 10 * PRECISION_RULES.f64.leastRtol);
  return { ...job, rtol, atol: job.atol?.map((atol) => (atol * rtol) / job.rtol) };
}

/** What is compared: states, since only they have tolerances. */
export function evidenceOf(job: Job, block: Results): Float64Array {
  return job.outputs.computed ? block.witness : block.values;
}

export interface Finding extends Omit<Audit, "members"> {
  /** The fewest correct digits of an honest run, where the problem itself kept that well below the tolerance. */
  readonly attainable?: number;
}

/**
 * Solves a sample again in f64, and compares that with what the GPU `found`, which holds at most `mostDigits`. Where they
 * differ, the problem may just magnify errors, so a much tighter run decides: the GPU is wrong only if it is well behind
 * what the CPU reaches at the same tolerance.
 */
export async function audit(
  job: Job,
  inputs: Inputs,
  found: Float64Array,
  mostDigits: number,
  solveInF64: (job: Job, inputs: Inputs) => Promise<Results>,
): Promise<Finding> {
  const width = found.length / inputs.count;
  const rowOf = (rows: Float64Array, i: number): Float64Array =>
    rows.subarray(i * width, (i + 1) * width);
  const setup = new MemberSetup(job, undefined);
  const digits = (member: number, values: Float64Array, reference: Float64Array): number => {
    const atol = setup.tolerancesOf(inputs, member);
    return mixedDigits(
      values,
      reference,
      Array.from(job.outputs.sampled, (state) => atol[state] / job.rtol),
    );
  };
  const asked = Math.min(-Math.log10(job.rtol), mostDigits);

  const again = evidenceOf(job, await solveInF64(job, inputs));
  const agreement = Array.from({ length: inputs.count }, (_, i) =>
    digits(i, rowOf(found, i), rowOf(again, i)),
  );
  const finding = { digits: Math.max(0, Math.min(...agreement)), passed: true };
  const doubtful = allIndices(inputs.count).filter((i) => agreement[i] < asked - SLACK);
  if (doubtful.length === 0) return finding;

  const tight = await solveInF64(withTolerances(job, TIGHTER), gather(inputs, doubtful));
  const loose = evidenceOf(
    job,
    await solveInF64(withTolerances(job, LOOSER), gather(inputs, doubtful)),
  );
  let attainable = asked;
  const passed = doubtful.every((member, i) => {
    if (outcomeOf(tight, i) !== Outcome.Ok) return false;
    const correct = (values: Float64Array): number =>
      digits(member, values, rowOf(evidenceOf(job, tight), i));
    const bar = Math.min(
      asked,
      ...[rowOf(again, member), rowOf(loose, i)].map(correct).filter(Number.isFinite),
    );
    attainable = Math.min(attainable, bar);
    return correct(rowOf(found, member)) >= bar - SLACK;
  });
  return {
    ...finding,
    passed,
    attainable: attainable < asked - SLACK ? Math.max(0, attainable) : undefined,
  };
}
