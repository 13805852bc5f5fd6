import { mixedDigits } from "../accuracy/digits.js";
import { valueOf } from "../job/inputs.js";
import { MemberSetup } from "../member/setup.js";
import { checkOptions } from "../api/options/check.js";
import { timed } from "./timing.js";
import { withRtol, type Workload } from "./workload.js";

export interface Digits {
  readonly median: number;
  readonly worst: number;
}

/** The digits of a run's first members, from all its saved values. Undefined if the reference has none of them. */
export type Judge = (values: Float64Array) => Digits | undefined;

/** The reference's rtol is this share of the tightest that it judges, as far as f64 allows. */
const TIGHTER = 1e-3;
const TIGHTEST = 1e-13;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Each state's atol over rtol, for each member. A model without an atol gets one from each member's own scale. */
function floorsOf({ model, options, members }: Workload, count: number): Float64Array[] {
  const { job, inputs } = checkOptions(model, { ...options, members: members(count) }, "whole");
  const setup = new MemberSetup(job, undefined);
  return Array.from({ length: inputs.count }, (_, member) => {
    const who = {
      index: member,
      parameters: job.parameters.slice(),
      spanStart: valueOf(inputs.start, member),
      spanEnd: valueOf(inputs.end, member),
    };
    setup.setState(who, inputs);
    setup.setTolerances(who);
    return setup.atol.map((atol) => atol / job.rtol);
  });
}

/** Solves `count` members on the CPU, much more tightly than at `tightest`, to judge other runs of the workload by. */
export async function judgeFor(
  workload: Workload,
  count: number,
  tightest = workload.options.rtol,
): Promise<Judge> {
  const { rtol, atol, span, saveAt, set, breakpoints } = withRtol(
    workload,
    Math.max(TIGHTEST, TIGHTER * tightest),
  ).options;
  const { result } = await timed(
    { ...workload, options: { rtol, atol, span, saveAt, set, breakpoints, backend: "cpu" } },
    count,
  );
  const floors = floorsOf(workload, count);
  const width = result.values.length / result.size;
  const of = (values: Float64Array, member: number): Float64Array =>
    values.subarray(member * width, (member + 1) * width);
  return (values) => {
    const judged = [...floors.keys()].filter(
      (member) => member < values.length / width && !result.failed.includes(member),
    );
    const digits = judged.map((member) =>
      Math.max(0, mixedDigits(of(values, member), of(result.values, member), floors[member])),
    );
    return digits.length > 0 ? { median: median(digits), worst: Math.min(...digits) } : undefined;
  };
}
