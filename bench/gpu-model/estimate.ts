// From a workload to the members a second that the modelled card would solve.
import { findGpu } from "../../src/node/gpu.js";
import { Unavailable } from "../harness/unavailable.js";
import { percent } from "../harness/wording.js";
import type { CompiledKernels } from "./kernels.js";
import { measure, type Measured } from "./measure.js";
import { batchOnCard, kernelsOf, type Subject } from "./product.js";
import { record } from "./record.js";

/** Enough to fill two waves with one lane for each. A software adapter is slow with more. */
export const RECORDED_MEMBERS = 64;

/** Rounding alone spoils the low words of pairs and the high differences, but not this many. */
const LEAST_AGREEMENT = 0.5;

export interface Ensemble {
  readonly members: number;
  /** The members in one dispatch. */
  readonly batch: number;
  readonly seconds: number;
}

export interface Estimate {
  readonly kernels: readonly (Measured & { name: string; dispatches: number })[];
  /** In the order of each kernel's `times`. */
  readonly ensembles: readonly Ensemble[];
  readonly recorded: number;
  readonly unfinished: number;
  /** The one that recorded them. */
  readonly device: GPUDevice;
}

/** The recorded run is widened to a batch, and repeated until all members are solved. */
function planFor(
  subject: Subject,
  members: number,
  recorded: number,
): { batch: number; widening: number; repeats: number } {
  const batch = members / Math.ceil(members / batchOnCard(subject, members));
  const widening = batch / batchOnCard(subject, recorded);
  return { batch, widening, repeats: members / (widening * recorded) };
}

/** Call it once in a process: see `record`. */
export async function estimate(
  subject: Subject,
  compiled: CompiledKernels,
  sizes: readonly number[],
  recorded = RECORDED_MEMBERS,
): Promise<Estimate> {
  const plans = sizes.map((members) => planFor(subject, members, recorded));
  const widenings = plans.map(({ widening }) => widening);
  const gpu = await findGpu(true);
  if ("advice" in gpu) throw new Unavailable(gpu.advice);
  const { device } = gpu.handle;
  const recording = await record(subject, device, recorded);

  const sources = kernelsOf(subject);
  const kernels = [...compiled].flatMap(([name, code]) => {
    const kernel = recording.kernels.find((kernel) => kernel.name === name);
    if (!kernel) return [];
    if (kernel.wgsl !== sources.get(name))
      throw new Error(`The solver ran another "${name}" than was compiled.`);
    const measured = measure(kernel, code, widenings);
    if (measured.agreement < LEAST_AGREEMENT)
      throw new Error(
        `The emulation of "${name}" is wrong: of the words that changed, only ${percent(measured.agreement)} agree with the software adapter's.`,
      );
    return { ...measured, name, dispatches: kernel.dispatches };
  });
  if (kernels.length < recording.kernels.length)
    throw new Error("The solver ran a kernel that was not compiled.");

  const ensembles = plans.map(({ batch, repeats }, i) => {
    const once = kernels.reduce(
      (sum, { dispatches, times }) => sum + dispatches * times[i].seconds,
      0,
    );
    return { members: sizes[i], batch, seconds: repeats * once };
  });
  return { kernels, ensembles, recorded, unfinished: recording.unfinished, device };
}
