import {
  bestOfTurns,
  compile,
  mostMembers,
  rateOf,
  sizeFor,
  timed,
} from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { withOptions } from "../../src/bench/workload.js";
import type { Adapter } from "../../src/index.js";
import type { Section } from "../section.js";
import { atLeast, onAdapter } from "../targets.js";

const LEAST_RATIO = 3;
/** The share of the span that is solved. The dense path is too slow on a software adapter to take a full batch through all of it. */
const SPAN_SHARE = 1 / 16;
/** A full workgroup for each of the batches in flight. */
const UNIT = { full: 128, quick: 8 };

export const sparse: Section<{
  title: string;
  adapter: Adapter;
  members: number;
  sparse: number;
  dense: number;
}> = {
  name: "sparse",
  title: "Sparse against dense",
  seconds: 25,

  async measure(context, budget) {
    const { adapter } = await context.gpu();
    const problem = await context.onGpu(context.flagship);
    const [start, end] = problem.model.spec.span as readonly number[];
    const span = [start, start + SPAN_SHARE * (end - start)];
    const paths = (["sparse", "dense"] as const).map((linearSolver) =>
      withOptions(problem, { span, linearSolver, precision: "f32", audit: false }),
    );
    await compile(paths[1]);
    const unit = UNIT[context.quick ? "quick" : "full"];
    // The sparse path is the cheaper one to size by, and should leave most of the time to the other.
    const members = await sizeFor(
      (count) => timed(paths[0], count),
      budget.left / 20,
      unit,
      mostMembers(problem),
    );
    const [fast, slow] = await bestOfTurns(
      paths.map((path) => () => timed(path, members)),
      budget,
    );
    return { title: problem.title, adapter, members, sparse: rateOf(fast), dense: rateOf(slow) };
  },

  present: ({ title, adapter, members, sparse, dense }) => ({
    blocks: [
      `On the first 1/${1 / SPAN_SHARE} of ${title}'s span, ${members.toLocaleString("en-US")} members run at ${rounded(sparse)} a second with the sparse factorisation, and at ${rounded(dense)} with
the dense one${onAdapter(adapter)}.`,
    ],
    targets: [
      atLeast(`${title}, sparse path over dense${onAdapter(adapter)}`, sparse / dense, LEAST_RATIO),
    ],
  }),
};
