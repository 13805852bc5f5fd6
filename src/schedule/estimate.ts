// The time that an ensemble would take on each back end, modelled from counts and never from a
// clock. So the same call gets the same estimate on any machine.
import type { GpuPrecision } from "../backends/gpu/code/prelude.js";
import type { System } from "../model/system/system.js";
import { CPU_COST, GPU_COST, WATCH_COST } from "../tuning/costs.js";
import { BATCHING, UNROLLING } from "../tuning/gpu.js";

/** The operations that the CPU spends on a step whatever the model, and on a state in a stage. */
const STEP_OPERATIONS = 5000;
const STATE_OPERATIONS = 20;
/** An evaluation goes with two solves, of two operations for each entry. */
const ENTRY_OPERATIONS = 4;

/** The work of a mean member. */
export interface MemberWork {
  readonly steps: number;
  readonly evaluations: number;
}

export interface GpuLoad extends MemberWork {
  readonly precision: GpuPrecision;
  readonly members: number;
  /** The most that may be on the device at once. */
  readonly atOnce: number;
  /** The steps of the member with most, which the run lasts for at least. */
  readonly mostSteps: number;
  readonly stepsPerRound: number;
}

/** In seconds. The parts of solving overlap, so it is less than their sum. */
export interface GpuTime {
  readonly compiling: number;
  readonly kernels: number;
  readonly readbacks: number;
  readonly controller: number;
  /** Setting members up and releasing them, which longer rounds do not shorten. */
  readonly admitting: number;
  /** All but the compiling. */
  readonly solving: number;
}

function evaluationOperations({ size, functions, jacobian, programs }: System): number {
  const entries = functions ? size * size : jacobian.length;
  return programs.rhs.length + ENTRY_OPERATIONS * entries + STATE_OPERATIONS * size;
}

/** Whether the controller looks inside each step, so that the GPU can take none by itself. */
export function isWatched({ borders }: System): boolean {
  return borders.states.length > 0;
}

/** The seconds that such a look takes. */
function watchingAStep(system: System): number {
  if (!isWatched(system)) return 0;
  const { conditions, divisors, bases, kinks, features } = system.borders;
  const programs = [conditions.program, divisors.program, bases.program, kinks, features];
  const operations = programs.reduce((sum, { length }) => sum + length, 0);
  const { step, operation, condition } = WATCH_COST;
  return step + operation * operations + condition * conditions.each.length;
}

/** False for a model that is coupled so tightly that only the GPU's dense LU takes it. */
export function canCount(system: System): boolean {
  try {
    system.checkCoupling();
    return true;
  } catch {
    return false;
  }
}

/** A member's work in operations of the CPU. */
export function operationsOf(system: System, { steps, evaluations }: MemberWork): number {
  return STEP_OPERATIONS * steps + evaluationOperations(system) * evaluations;
}

export function cpuSeconds(
  system: System,
  load: MemberWork & { readonly members: number },
  threads: number,
): number {
  const speed = 1 + CPU_COST.furtherThread * Math.max(0, Math.min(threads, load.members) - 1);
  const stepping = operationsOf(system, load) * CPU_COST.operation;
  return (load.members * (stepping + load.steps * watchingAStep(system))) / speed;
}

export function gpuTime(system: System, load: GpuLoad): GpuTime {
  const { members, steps } = load;
  const stepsPerRound = isWatched(system) ? 1 : load.stepsPerRound;
  const { rhs, linearise } = system.programs;
  // Code that runs from tables compiles at once, and runs more slowly.
  const solveWeight = UNROLLING.solveEntryWeight * system.elimination.column.length;
  const size = solveWeight > UNROLLING.mostWeight ? "large" : "small";
  const unrolled = size === "large" ? 0 : rhs.length + linearise.length;
  const compiling =
    GPU_COST.leastCompiling +
    GPU_COST.compilingAnOperation * Math.min(unrolled, GPU_COST.mostUnrolled);

  const mostResident = BATCHING.mostBatches * BATCHING.mostSlots;
  const resident = Math.max(1, Math.min(members, load.atOnce, mostResident));
  const roundsFor = (count: number): number =>
    Math.min(count, GPU_COST.startingRounds + count / stepsPerRound);
  const roundsInTurn = Math.max(roundsFor(load.mostSteps), (roundsFor(steps) * members) / resident);
  // The last round only fetches outputs.
  const readbacks = (roundsInTurn + 1) * GPU_COST.readback;
  const operations = members * load.evaluations * evaluationOperations(system);
  const kernels = operations * GPU_COST.operation[load.precision][size];
  const controller = members * roundsFor(steps) * (GPU_COST.verdict + watchingAStep(system));
  const admitting = members * (GPU_COST.admission.member + GPU_COST.admission.state * system.size);

  // A batch waits for its kernels, its readback and its verdicts in turn, while others go on.
  const batches = Math.min(BATCHING.mostBatches, Math.floor(resident / BATCHING.fullSlots)) || 1;
  const ofOneBatch = readbacks + (kernels + controller + admitting) / batches;
  const solving = Math.max(ofOneBatch, kernels, controller + admitting);
  return { compiling, kernels, readbacks, controller, admitting, solving };
}
