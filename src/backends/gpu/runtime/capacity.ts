// How much of an ensemble goes on the device at once.
import type { System } from "../../../model/system/system.js";
import { BATCHING, WATCHDOG } from "../../../tuning/gpu.js";
import { DIVERGENCE } from "../../../tuning/sweeps.js";
import type { StreakRoom } from "../../streaks.js";
import { attemptOperations } from "../code/footprint.js";
import { WORD } from "../code/round-format.js";
import { sourcesOf } from "../code/source.js";
import type { Variant } from "../code/variant.js";
import type { GpuHandle } from "./device.js";
import { bufferBytes, totalBytes, type Capacity } from "./workspace.js";

/** What a run asks of the device. */
export interface Demand {
  readonly members: number;
  /** The most requests for output that a member can make in one round, and the states in each. */
  readonly outputs: number;
  readonly sampled: number;
  /** The most that must be served in the same round. */
  readonly outputsAtOnce: number;
  /** Whether members may arrive with a history. */
  readonly resumes: boolean;
  readonly persistent: boolean;
  readonly streaks?: StreakRoom;
  /** The most members on the device at once, and the most bytes. */
  readonly chunkSize: number;
  readonly memoryBudget: number;
}

/** The operations in an attempt with the most sweeps allowed. */
function worstAttempt(system: System, variant: Variant, persistent: boolean): number {
  const { highestOrder } = sourcesOf(system, variant).layout;
  const sweeps = persistent ? DIVERGENCE.persistentSweeps : highestOrder + DIVERGENCE.extraSweeps;
  return attemptOperations(system, variant, sweeps);
}

/** The batches that would be best if memory were no limit. */
function wantedBatches(
  { members, chunkSize }: Demand,
  fullSlots: number,
  timelySlots: number,
): { batches: number; slots: number } {
  const resident = Math.min(members, chunkSize);
  const worthwhile = Math.floor(resident / Math.min(fullSlots, timelySlots));
  const batches = Math.max(1, Math.min(BATCHING.mostBatches, worthwhile));
  const slots = Math.min(
    BATCHING.mostSlots,
    timelySlots,
    Math.ceil(members / batches),
    Math.floor(chunkSize / batches),
  );
  return { batches, slots };
}

function outputsFor(demand: Demand, slots: number, spareOutputs: number): number {
  const perSlot = Math.max(BATCHING.outputsPerSlot, demand.outputsAtOnce);
  return Math.min(slots * demand.outputs, Math.max(slots * perSlot, spareOutputs));
}

/**
 * As much of an ensemble as the device's limits, its watchdog and the demand allow at once.
 * Undefined if not even one member fits.
 */
export function capacityFor(
  { device, adapter }: GpuHandle,
  system: System,
  variant: Variant,
  demand: Demand,
): Capacity | undefined {
  const operations = worstAttempt(system, variant, demand.persistent);
  if (operations > WATCHDOG.mostOperationsInSequence) return undefined;
  const allowed = adapter.software ? WATCHDOG.mostOperationsInSoftware : WATCHDOG.mostOperations;
  const timelySlots = Math.max(1, Math.floor(allowed / operations));

  const sources = sourcesOf(system, variant);
  const { maxStorageBufferBindingSize, maxBufferSize } = device.limits;
  function fits(capacity: Capacity): boolean {
    const largest = Math.max(...Object.values(bufferBytes(sources, capacity)));
    if (largest > Math.min(maxStorageBufferBindingSize, maxBufferSize)) return false;
    return totalBytes(sources, capacity) <= demand.memoryBudget;
  }

  const { sampled, resumes, streaks } = demand;
  const forStreaks = streaks && { streaks, timelyAttempts: timelySlots };
  const outputBytes = 2 * WORD * Math.max(1, sampled);
  let spareOutputs = Math.floor(BATCHING.spareOutputBytes / outputBytes);
  const fullSlots = adapter.software ? BATCHING.fullSlotsInSoftware : BATCHING.fullSlots;
  let { batches, slots } = wantedBatches(demand, fullSlots, timelySlots);
  for (;;) {
    const outputs = outputsFor(demand, slots, spareOutputs);
    const capacity = { batches, slots, outputs, sampled, resumes, ...forStreaks };
    if (fits(capacity)) return capacity;
    if (slots === 1 && batches === 1 && spareOutputs === 0) return undefined;
    if (slots <= fullSlots && batches > 1) batches--;
    else slots = Math.max(1, Math.floor(BATCHING.shrinkage * slots));
    spareOutputs = Math.floor(spareOutputs / 2);
  }
}
