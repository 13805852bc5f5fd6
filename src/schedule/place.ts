import { defaultBudget, type GpuHandle } from "../backends/gpu/runtime/device.js";
import type { KeptResults } from "../backends/gpu/runtime/kept.js";
import type { Inputs } from "../job/inputs.js";
import type { Settings } from "../job/request.js";
import type { Results } from "../job/results.js";

/**
 * The rows of the members that may share batches, in places of equal length. A lone run has a table
 * to itself, and the chunks of a study take turns at the places of one.
 */
export interface Table {
  readonly inputs: Inputs;
  readonly results: Results;
  /** The buffers of values that stay on the device, if they do. */
  readonly kept: KeptResults | undefined;
  readonly rowsInPlace: number;
}

/** Where a run's members lie, and what it must know of the runs beside it. */
export interface Place {
  readonly table: Table;
  /** The row of the run's member 0. */
  readonly firstRow: number;
  /** The run's own rows of the table's results. */
  readonly results: Results;
  /** The bytes of the memory budget that batches must leave alone. */
  readonly reservedBytes: number;
  /** The members to size batches for, when so many of this run's wait for a rung. */
  expected(waiting: number): number;
  /** Learns how many members the device is about to hold. */
  onCapacity?(resident: number): void;
}

/** The most bytes that the runs of one call hold on a device. */
export function budgetOf(handle: GpuHandle, { memoryBudget }: Settings): number {
  return memoryBudget ?? defaultBudget(handle);
}
