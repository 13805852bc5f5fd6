// `backend: "auto"`: the back end that is expected to finish first. docs/library.md has the rules.
import { PrecisionSolver, refusalOf } from "../accuracy/solve-in-precision.js";
import { meanWorkOf } from "../accuracy/audit-sample.js";
import type { GpuPrecision } from "../backends/gpu/code/prelude.js";
import { allIndices } from "../job/indices.js";
import { gather, type Inputs } from "../job/inputs.js";
import type { Request } from "../job/request.js";
import {
  canCount,
  cpuSeconds,
  gpuTime,
  type GpuTime,
  type MemberWork,
} from "../schedule/estimate.js";
import type { Run } from "../schedule/run.js";
import { CPU_COST, PILOT, TYPICAL_MEMBER } from "../tuning/costs.js";
import type { Result } from "./types.js";

export interface Choice {
  /** With `gpu`, the CPU still runs if there is no hardware adapter. */
  readonly backend: "gpu" | "cpu";
  /** Why, for the notes of a run on that back end. None where the options say why. */
  readonly note?: string;
  /** The modelled seconds that the GPU would have saved, had its kernels been there. */
  readonly forgone?: number;
}

/** Makes the choice, in the first run that needs it. */
export type Choose = (run: Run) => Promise<Choice>;

/** All the members that a choice is for. */
export interface Ensemble {
  readonly size: number;
  /** The most that may be on the device at once. */
  readonly atOnce: number;
  readonly threads: number;
  /** The seconds of compiling that are not to count against the GPU. */
  readonly paidFor: number;
  /** The inputs of some of them, by index, where all are known. */
  readonly inputsOf?: (members: Uint32Array) => Inputs;
}

const GPU_PRECISIONS: readonly GpuPrecision[] = ["f32", "df64"];

/** What each part of a GPU's time is called, when it is the reason for the CPU. */
const GPU_PARTS = {
  compiling: "compiling its kernels",
  readbacks: "its readbacks",
  controller: "the controller's verdicts",
  admitting: "setting members up",
  kernels: "its kernels",
} as const;

const SOLVING_PARTS = ["readbacks", "controller", "admitting", "kernels"] as const;

const GPU_IS_FASTER: Choice = {
  backend: "gpu",
  note:
    "The GPU ran, since by counted work it is expected to finish before the CPU. " +
    'Choose backend: "cpu" to compare.',
};

const TOO_TIGHT: Choice = {
  backend: "cpu",
  note: "The CPU back end ran, since only its f64 can hold this rtol.",
};

/** It blames compiling only if the GPU would win without that. */
function cpuNote(onGpu: GpuTime, onCpu: number): string {
  const largest = SOLVING_PARTS.reduce((a, b) => (onGpu[b] > onGpu[a] ? b : a));
  const cause = GPU_PARTS[onGpu.solving < onCpu ? "compiling" : largest];
  return (
    "The CPU back end ran, since by counted work it is expected to finish first: a GPU would " +
    `spend too long on ${cause}. Choose backend: "gpu" to compare.`
  );
}

/** The mean work of a few members, evenly spread, on the CPU. */
async function pilotWork(
  run: Run,
  inputsOf: NonNullable<Ensemble["inputsOf"]>,
  size: number,
): Promise<MemberWork> {
  const rows = allIndices(PILOT.members);
  const inputs = inputsOf(rows.map((i) => Math.floor(((i + 0.5) * size) / rows.length)));
  const job = { ...run.job, maxSteps: Math.min(run.job.maxSteps, PILOT.mostSteps) };
  const pilot = new PrecisionSolver(run.beside(inputs, run.settings.signal), undefined);
  return meanWorkOf(await run.compiling(() => pilot.solveInF64(job, inputs)), rows);
}

/** What the GPU's kernels would first be compiled in. None if it cannot hold the tolerance. */
function gpuPrecisionOf({ job }: Request): GpuPrecision | undefined {
  return GPU_PRECISIONS.find((precision) => !refusalOf(job, precision));
}

export async function chooseBackend(run: Run, ensemble: Ensemble): Promise<Choice> {
  const { system, job, settings } = run;
  // Only the GPU has f32 and df64.
  if (settings.precision !== "auto" || !canCount(system)) return { backend: "gpu" };
  const precision = gpuPrecisionOf(run);
  if (!precision) return TOO_TIGHT;

  const { size: members, atOnce, threads, paidFor, inputsOf } = ensemble;
  const typical = (steps: number): MemberWork => ({
    steps,
    evaluations: steps * TYPICAL_MEMBER.evaluations[precision],
  });
  const timesFor = (ofMember: MemberWork): { onCpu: number; onGpu: GpuTime } => {
    const work = { ...ofMember, members, mostSteps: ofMember.steps };
    const onGpu = gpuTime(system, { ...work, precision, atOnce, stepsPerRound: job.stepsPerRound });
    const compiling = Math.max(0, onGpu.compiling - paidFor);
    return { onCpu: cpuSeconds(system, work, threads), onGpu: { ...onGpu, compiling } };
  };

  // The steps matter only if the GPU wins with very many of them, so a small run needs no pilot.
  const longRun = timesFor(typical(PILOT.mostSteps));
  const needsPilot = inputsOf && longRun.onGpu.solving < longRun.onCpu;
  const work = needsPilot ? await pilotWork(run, inputsOf, members) : typical(TYPICAL_MEMBER.steps);
  const { onCpu, onGpu } = timesFor(work);
  if (onGpu.compiling + onGpu.solving < onCpu) return GPU_IS_FASTER;
  return {
    backend: "cpu",
    note: cpuNote(onGpu, onCpu),
    forgone: Math.max(0, onCpu - onGpu.solving),
  };
}

/** A choice that is made once, for all the runs that ask. */
export function once(choose: Choose): Choose {
  let choice: Promise<Choice> | undefined;
  return (run) => {
    choice ??= choose(run);
    return choice;
  };
}

/**
 * A solver's choices. Its kernels count as paid for once it has compiled them. They are paid for in
 * part by the time that they would have saved its earlier runs, so that a solver that is used again
 * and again comes to compile them.
 */
export class SolverChoices {
  /** In seconds, for each set of kernels. */
  private readonly paidFor = new Map<string, number>();

  /** For a request that is solved whole, or chunk by chunk. */
  for(request: Request): Choose {
    const { job, inputs, settings } = request;
    const { firstMember, ensembleSize, chunkSize: atOnce } = settings;
    if (settings.keep === "gpu") return async () => ({ backend: "gpu" });
    const size = Math.max(ensembleSize, firstMember + inputs.count);
    // All parts must agree, so nothing counts that differs between them or their machines.
    if (size > inputs.count) {
      const threads = CPU_COST.nominalThreads;
      return once((run) => chooseBackend(run, { size, atOnce, threads, paidFor: 0 }));
    }
    return once(async (run) => {
      const whole = { size, atOnce, threads: run.cores.spare + 1 };
      // The calls of a live ensemble are many, and none is to change its back end.
      if (job.live) return chooseBackend(run, { ...whole, paidFor: Infinity });
      const paidFor = this.paidFor.get(kernelsOf(request)) ?? 0;
      const inputsOf = (members: Uint32Array): Inputs => gather(inputs, members);
      const choice = await chooseBackend(run, { ...whole, paidFor, inputsOf });
      this.#pay(request, choice.forgone ?? 0);
      return choice;
    });
  }

  learn(request: Request, { adapter }: Result): void {
    if (adapter && !adapter.software) this.#pay(request, Infinity);
  }

  #pay(request: Request, seconds: number): void {
    const kernels = kernelsOf(request);
    this.paidFor.set(kernels, (this.paidFor.get(kernels) ?? 0) + seconds);
  }
}

/** What tells one set of a model's kernels from another. */
function kernelsOf(request: Request): string {
  const { job, settings } = request;
  const precision = settings.precision === "auto" ? gpuPrecisionOf(request) : settings.precision;
  const isDense = settings.linearSolver === "dense";
  return [precision, isDense, job.order, job.choice, job.fixedStep === undefined].join();
}
