import { availableParallelism } from "node:os";
import { paragraph } from "../../scripts/pages/markdown.js";
import { judgeFor } from "../../src/bench/accuracy.js";
import {
  bestOfTurns,
  compile,
  mostMembers,
  rateOf,
  sizeFor,
  timed,
} from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import type { Adapter } from "../../src/index.js";
import { formatCount } from "../../src/uq/wording.js";
import type { CvodeLibrary } from "../peers/cvode/index.js";
import { fasterCvode } from "../equal-digits/solvers.js";
import { loosestTolerance } from "../equal-digits/tolerance.js";
import { describeLibrary } from "../equal-digits/wording.js";
import { onAdapter } from "../harness/wording.js";
import type { Section } from "../harness/section.js";

interface Data {
  readonly title: string;
  readonly adapter: Adapter;
  readonly library: CvodeLibrary;
  readonly cores: number;
  readonly compileSeconds: { readonly first: number; readonly later: number };
  readonly gpu: {
    readonly members: number;
    readonly rate: number;
    readonly digits: number;
    readonly inF32: number;
  };
  readonly cvode: { readonly name: string; readonly rate: number; readonly digits: number };
}

/** The members whose digits are measured. */
const SAMPLE = 16;
/** The ensemble is a multiple of this. A full run has every one of EMEP's distinct members. */
const UNIT = { full: 64, quick: SAMPLE };

export const gpuCvode: Section<Data> = {
  name: "gpu-cvode",
  title: "The GPU against CVODE",
  seconds: 20,

  async measure(context, budget) {
    const library = context.cvode();
    const { adapter } = await context.gpu();
    const problem = await context.onGpu(context.mainProblem);
    const compileSeconds = {
      first: context.compileSeconds(problem),
      later: await compile(problem),
    };
    const judge = await judgeFor(problem, SAMPLE);

    // A software adapter has time for only one long run, so the first may be the one that counts.
    const solve = (count: number) => timed(problem, count);
    let run = await solve(UNIT[context.quick ? "quick" : "full"]);
    const secondsWanted = budget.left / 3;
    if (run.seconds < secondsWanted / 2) {
      const count = await sizeFor(solve, secondsWanted, run.members, mostMembers(problem));
      run = await solve(count);
    }
    const gpu = {
      members: run.members,
      rate: rateOf(run),
      digits: judge(run.result.values)?.median ?? 0,
      inF32: run.result.precisions.f32,
    };

    const cvode = await fasterCvode(problem, SAMPLE, budget.share(4));
    const { rtol, digits } = await loosestTolerance(cvode, gpu.digits, judge, SAMPLE);
    const [best] = await bestOfTurns([() => cvode.run(rtol, SAMPLE)], budget);
    return {
      title: problem.title,
      adapter,
      library,
      cores: availableParallelism(),
      compileSeconds,
      gpu,
      cvode: { name: cvode.name, rate: rateOf(best), digits },
    };
  },

  present({ title, adapter, library, cores, compileSeconds, gpu, cvode }) {
    const speedUp = rounded(gpu.rate / (cores * cvode.rate));
    return {
      blocks: [
        paragraph(`The GPU${onAdapter(adapter)} solves ${formatCount(gpu.members)} members of
          ${title} at ${rounded(gpu.rate)} a second, with a median of ${gpu.digits.toFixed(1)}
          digits. Of those, ${formatCount(gpu.members - gpu.inF32)} needed more than f32, which the
          time includes. On one core, ${cvode.name} solves ${rounded(cvode.rate)} a second, with
          ${cvode.digits.toFixed(1)} digits. If CVODE scales perfectly to all ${cores} cores, the
          GPU has **${speedUp} times** its throughput. ${describeLibrary(library)}`),
        paragraph(`Compiling ${title}'s kernels and taking one step took
          **${rounded(compileSeconds.first)} s**. A later call reuses the compiled kernels, and
          took ${rounded(compileSeconds.later)} s.`),
      ],
      highlights: [
        [`${title} on the GPU${onAdapter(adapter)}, speed-up over CVODE on all cores`, speedUp],
      ],
    };
  },
};
