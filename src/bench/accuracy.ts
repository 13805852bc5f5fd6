// The digits that a timed run delivers, against a much tighter run on the CPU.
import { mixedDigits } from "./digits.js";
import { DEFAULT_ATOL } from "../tuning/accuracy.js";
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
 * Each state's atol over rtol, for each member. Without an atol, that is a share of the state's
 * largest size, which a run of its own finds.
 */
async function floorsOf(workload: Workload, count: number): Promise<Float64Array[]> {
  const { model, options } = workload;
  const { job } = checkOptions(model, { ...options, members: workload.members(count) }, "whole");
  const { atol, rtol, states } = job;
  if (atol) return new Array<Float64Array>(count).fill(atol.map((value) => value / rtol));
  const outputs = Object.fromEntries(model.states.map((name) => [name, { max: `abs(${name})` }]));
  const { span, set, breakpoints } = options;
  const onCpu = { rtol, span, set, breakpoints, outputs, backend: "cpu", audit: false } as const;
  const { values } = (await timed({ ...workload, options: onCpu }, count)).result;
  const floors = values.map((size) => Math.max(DEFAULT_ATOL.shareOfScale * size, Number.MIN_VALUE));
  return Array.from({ length: count }, (_, i) => floors.subarray(i * states, (i + 1) * states));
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
  const options = {
    rtol,
    atol,
    span,
    saveAt,
    set,
    breakpoints,
    backend: "cpu",
    audit: false,
  } as const;
  const { result: reference } = await timed({ ...workload, options }, count);
  const floors = await floorsOf(workload, count);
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
