// The digits that a timed run delivers, against a much tighter run on the CPU.
import { mixedDigits } from "../accuracy/digits.js";
import { MemberSetup } from "../member/setup.js";
import { checkOptions } from "../api/options/check.js";
import { timed } from "./timing.js";
import { withRtol, type Workload } from "./workload.js";

export interface Digits {
  readonly median: number;
  readonly worst: number;
}

/**
 * Gives the digits of a run's first members, from all its saved values; undefined if the reference
 * has none of those members.
 */
export type Judge = (values: Float64Array) => Digits | undefined;

/** The reference's rtol is this share of the tightest that it judges, as far as f64 allows. */
const TIGHTER = 1e-3;
const TIGHTEST = 1e-13;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/**
 * Each state's atol over rtol, for each member. A model without an atol gets one from each member's
 * own scale.
 */
function floorsOf({ model, options, members }: Workload, count: number): Float64Array[] {
  const { job, inputs } = checkOptions(model, { ...options, members: members(count) }, "whole");
  const setup = new MemberSetup(job, undefined);
  return Array.from({ length: inputs.count }, (_, index) => {
    return setup.tolerancesOf(inputs, index).map((atol) => atol / job.rtol);
  });
}

/**
 * Solves `count` members on the CPU as a reference, for runs of the workload at an rtol down to
 * `tightest`.
 */
export async function judgeFor(
  workload: Workload,
  count: number,
  tightest = workload.options.rtol,
): Promise<Judge> {
  const tightened = withRtol(workload, Math.max(TIGHTEST, TIGHTER * tightest));
  // Only the options that define the problem carry over, and none that says how to solve it.
  const { rtol, atol, span, saveAt, set, breakpoints } = tightened.options;
  const options = { rtol, atol, span, saveAt, set, breakpoints, backend: "cpu" } as const;
  const { result: reference } = await timed({ ...workload, options }, count);
  const floors = floorsOf(workload, count);
  const width = reference.values.length / reference.size;
  const rowOf = (values: Float64Array, member: number): Float64Array =>
    values.subarray(member * width, (member + 1) * width);
  return (values) => {
    const judged = [...floors.keys()].filter(
      (member) => member < values.length / width && !reference.failed.includes(member),
    );
    const digits = judged.map((member) => {
      const expected = rowOf(reference.values, member);
      return Math.max(0, mixedDigits(rowOf(values, member), expected, floors[member]));
    });
    return digits.length > 0 ? { median: median(digits), worst: Math.min(...digits) } : undefined;
  };
}
