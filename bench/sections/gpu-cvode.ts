import { availableParallelism } from "node:os";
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
import type { cvodeLibrary } from "../cvode/index.js";
import { describeLibrary, fasterCvode, loosestTolerance } from "../race.js";
import type { Section } from "../section.js";
import { onAdapter } from "../targets.js";

interface Data {
  readonly title: string;
  readonly adapter: Adapter;
  readonly library: ReturnType<typeof cvodeLibrary>;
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

const SAMPLE = 16;
/** EMEP's whole sweep. */
const UNIT = { full: 64, quick: SAMPLE };

export const gpuCvode: Section<Data> = {
  name: "gpu-cvode",
  title: "The GPU against CVODE",
  seconds: 20,

  async measure(context, budget) {
    const [library, { adapter }] = [context.cvode(), await context.gpu()];
    const problem = await context.onGpu(context.flagship);
    const compileSeconds = {
      first: context.compileSeconds(problem),
      later: await compile(problem),
    };
    const judge = await judgeFor(problem, SAMPLE);

    // One long run is all that a software adapter has time for, so the run that sizes the ensemble may be the one that counts.
    let run = await timed(problem, UNIT[context.quick ? "quick" : "full"]);
    const lap = budget.left / 3;
    if (run.seconds < lap / 2)
      run = await timed(
        problem,
        await sizeFor((count) => timed(problem, count), lap, run.members, mostMembers(problem)),
      );
    const gpu = {
      members: run.members,
      rate: rateOf(run),
      digits: judge(run.result.values)?.median ?? 0,
      inF32: run.result.precisions.f32,
    };

    const racer = await fasterCvode(problem, SAMPLE, budget.share(4));
    const { rtol, digits } = await loosestTolerance(racer, gpu.digits, judge, SAMPLE);
    const [lapOfCvode] = await bestOfTurns([() => racer.run(rtol, SAMPLE)], budget);
    return {
      title: problem.title,
      adapter,
      library,
      cores: availableParallelism(),
      compileSeconds,
      gpu,
      cvode: { name: racer.name, rate: rateOf(lapOfCvode), digits },
    };
  },

  present: ({ title, adapter, library, cores, compileSeconds, gpu, cvode }) => ({
    blocks: [
      `${gpu.members.toLocaleString("en-US")} members of ${title} run at ${rounded(gpu.rate)} a second on the GPU${onAdapter(adapter)}, with a median of ${gpu.digits.toFixed(1)} digits.
Of those, ${(gpu.members - gpu.inF32).toLocaleString("en-US")} needed more than f32, which the time includes. ${cvode.name} reaches ${cvode.digits.toFixed(1)} digits at ${rounded(cvode.rate)} a second on one core. Crediting it with perfect scaling to all ${cores}, the GPU has **${rounded(gpu.rate / (cores * cvode.rate))} times** its
throughput. ${describeLibrary(library)}`,
      `Compiling ${title}'s kernels and taking one step took **${rounded(compileSeconds.first)} s**. A later call reuses the pipelines, and took ${rounded(compileSeconds.later)} s.`,
    ],
  }),
};
