import type { System } from "../../../model/system/system.js";
import { DIVERGENCE } from "../../../tuning/sweeps.js";
import type { GpuHandle } from "./device.js";
import { attemptCost } from "../code/footprint.js";
import { WORD } from "../code/layout.js";
import { sourcesOf, type Variant } from "../code/source.js";
import { bufferBytes, totalBytes, type Capacity } from "./workspace.js";

/** While the CPU judges one batch and another is being read back, the GPU has the rest to work on. */
const MOST_BATCHES = 4;
/** A batch smaller than this is not worth a submission of its own. */
const FEWEST_SLOTS = 64;
/** Enough to fill a large GPU, and few enough that the controller's turn is about a millisecond. */
const MOST_SLOTS = 16_384;
/**
 * Operations in one submission if every member took the most sweeps allowed. A device is lost after about 2 s, and this
 * is a fifth of a second on a weak integrated GPU, or on two cores of emulation.
 */
const MOST_OPERATIONS = { hardware: 2e10, software: 6e8 };
/** One member's step runs in one invocation, which does at best one operation a cycle. */
const MOST_OPERATIONS_IN_SEQUENCE = 4e8;
/** Outputs in one round: so many for each slot, but room for many more when the slots are few. */
const OUTPUTS_PER_SLOT = 4;
const SMALL_OUTPUT_BYTES = 256 << 10;

export interface Demand {
  readonly members: number;
  /** The most requests for output that a member can make in one round, and the states in each. */
  readonly outputs: number;
  readonly sampled: number;
  /** The most that must be served in the same round. */
  readonly outputsAtOnce: number;
  readonly resumes: boolean;
  readonly persistent: boolean;
  /** The most members on the device at once, and the most bytes. */
  readonly chunkSize: number;
  readonly memoryBudget: number;
}

/** As much of an ensemble as the device's limits, its watchdog and the demand allow at once; none if not even one member fits. */
export function capacityFor(
  { device, adapter }: GpuHandle,
  system: System,
  variant: Variant,
  demand: Demand,
): Capacity | undefined {
  const sources = sourcesOf(system, variant);
  const worstCases = variant.schemes.map((scheme) => {
    const { once, sweep } = attemptCost(system, variant, scheme);
    return (
      once.operations +
      sweep.operations *
        (demand.persistent ? DIVERGENCE.persistentSweeps : scheme.order + DIVERGENCE.extraSweeps)
    );
  });
  const operations = Math.max(...worstCases);
  if (operations > MOST_OPERATIONS_IN_SEQUENCE) return undefined;

  const resident = Math.min(demand.members, demand.chunkSize);
  const timely = Math.max(
    1,
    Math.floor(MOST_OPERATIONS[adapter.software ? "software" : "hardware"] / operations),
  );
  const { maxStorageBufferBindingSize, maxBufferSize } = device.limits;
  let batches = Math.max(
    1,
    Math.min(MOST_BATCHES, Math.floor(resident / Math.min(FEWEST_SLOTS, timely))),
  );
  let slots = Math.min(
    MOST_SLOTS,
    timely,
    Math.ceil(demand.members / batches),
    Math.floor(demand.chunkSize / batches),
  );
  let spareOutputs = Math.floor(SMALL_OUTPUT_BYTES / (2 * WORD * Math.max(1, demand.sampled)));
  for (;;) {
    const outputs = Math.min(
      slots * demand.outputs,
      Math.max(Math.max(OUTPUTS_PER_SLOT, demand.outputsAtOnce) * slots, spareOutputs),
    );
    const capacity = { batches, slots, outputs, sampled: demand.sampled, resumes: demand.resumes };
    const largest = Math.max(...Object.values(bufferBytes(sources, capacity)));
    if (
      largest <= Math.min(maxStorageBufferBindingSize, maxBufferSize) &&
      totalBytes(sources, capacity) <= demand.memoryBudget
    )
      return capacity;
    if (slots === 1 && batches === 1 && spareOutputs === 0) return undefined;
    if (slots <= FEWEST_SLOTS && batches > 1) batches--;
    else slots = Math.max(1, Math.floor(0.8 * slots));
    spareOutputs >>= 1;
  }
}
