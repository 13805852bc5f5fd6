import type { GpuHandle } from "../../src/backends/gpu/runtime/device.js";
import { onGpu } from "../../src/bench/compare.js";
import { compile } from "../../src/bench/timing.js";
import { findGpu } from "../../src/node/gpu.js";
import { cvodeLibrary, missingForCvode, type CvodeLibrary } from "../peers/cvode/index.js";
import { buildOptimised } from "../peers/cvode/optimised.js";
import { Unavailable } from "./unavailable.js";
import { beam, emep, pollution, robertson, type Problem } from "./problems.js";

/** What the sections of one run share. */
export class Context {
  readonly problems: readonly Problem[];
  /** For the sections that solve only one: EMEP, unless a smoke run has no time to compile it. */
  readonly mainProblem: Problem;
  private readonly compileTimes = new Map<string, number>();
  private readonly shared = new Map<string, unknown>();

  constructor(
    readonly quick: boolean,
    /** The folder of the public KPP mechanisms. */
    readonly mechanisms: string | undefined,
  ) {
    this.problems = quick ? [robertson, pollution] : [robertson, pollution, emep, beam];
    this.mainProblem = quick ? pollution : emep;
  }

  /** What `make` gave when a section first asked for this key. */
  once<T>(key: string, make: () => T): T {
    if (!this.shared.has(key)) this.shared.set(key, make());
    return this.shared.get(key) as T;
  }

  async gpu(): Promise<GpuHandle> {
    const found = await findGpu(true);
    if ("advice" in found) throw new Unavailable(found.advice);
    return found.handle;
  }

  /** The time that a problem's kernels took to compile, whichever section came to them first. */
  compileSeconds({ name }: Problem, measured = 0): number {
    if (!this.compileTimes.has(name)) this.compileTimes.set(name, measured);
    return this.compileTimes.get(name) as number;
  }

  /** The problem on the GPU, compiled. */
  async onGpu(problem: Problem): Promise<Problem> {
    const workload = { ...problem, ...onGpu(problem, await this.gpu()) };
    this.compileSeconds(problem, await compile(workload));
    return workload;
  }

  /** Makes the CVODE peer ready, and says which library it has. */
  cvode(): CvodeLibrary {
    const missing = missingForCvode();
    if (missing) throw new Unavailable(missing);
    return this.once("cvode", () => {
      const failure = this.quick ? undefined : buildOptimised();
      if (failure) console.error(failure);
      return cvodeLibrary();
    });
  }
}
