import { paragraph } from "../../scripts/pages/markdown.js";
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
import { formatCount } from "../../src/uq/wording.js";
import { onAdapter } from "../harness/wording.js";
import type { Section } from "../harness/section.js";

interface Data {
  readonly title: string;
  readonly adapter: Adapter;
  readonly members: number;
  /** Members a second. */
  readonly sparse: number;
  readonly dense: number;
}

/** The share of the span that is solved. On a software adapter, all of it would take too long. */
const SPAN_SHARE = 1 / 16;
/** A full workgroup for each of the batches in flight. */
const UNIT = { full: 128, quick: 8 };
/** The share of the budget for one sparse run. The dense runs need most of it. */
const RUN_SHARE = 1 / 20;

export const sparse: Section<Data> = {
  name: "sparse",
  title: "Sparse against dense",
  seconds: 25,

  async measure(context, budget) {
    const { adapter } = await context.gpu();
    const problem = await context.onGpu(context.mainProblem);
    const [start, end] = problem.model.spec.span as readonly number[];
    const span = [start, start + SPAN_SHARE * (end - start)];
    const inF32 = withOptions(problem, { span, precision: "f32", audit: false });
    const sparsePath = withOptions(inF32, { linearSolver: "sparse" });
    const densePath = withOptions(inF32, { linearSolver: "dense" });
    await compile(densePath);
    const unit = UNIT[context.quick ? "quick" : "full"];
    const members = await sizeFor(
      (count) => timed(sparsePath, count),
      RUN_SHARE * budget.left,
      unit,
      mostMembers(problem),
    );
    const [fast, slow] = await bestOfTurns(
      [() => timed(sparsePath, members), () => timed(densePath, members)],
      budget,
    );
    return { title: problem.title, adapter, members, sparse: rateOf(fast), dense: rateOf(slow) };
  },

  present: ({ title, adapter, members, sparse, dense }) => ({
    blocks: [
      paragraph(`On the GPU${onAdapter(adapter)}, ${title} runs ${rounded(sparse / dense)} times as
        fast with the sparse factorisation as with the dense one: ${rounded(sparse)} members a
        second against ${rounded(dense)}. That is for ${formatCount(members)} members, on the first
        1/${1 / SPAN_SHARE} of the span.`),
    ],
  }),
};
