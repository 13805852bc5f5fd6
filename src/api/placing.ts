// Gives a run the rows for its results, on the host and within the device's memory budget.
import type { GpuHandle } from "../backends/gpu/runtime/device.js";
import { KeptResults } from "../backends/gpu/runtime/kept.js";
import type { Settings } from "../job/request.js";
import { createResults } from "../job/results.js";
import { InputError } from "../model/errors.js";
import { budgetOf, type Place } from "../schedule/place.js";
import type { Run } from "../schedule/run.js";

function keptShapeOf({ job, settings }: Run, count: number): { width: number; audited: number } {
  return {
    width: job.savePlaces.length * job.outputs.names.length,
    audited: settings.audit ? KeptResults.readAtOnce(count) : 0,
  };
}

/** What the results of so many members take if they stay on the device. */
export function keptBytesOf(run: Run, count: number): number {
  const { width, audited } = keptShapeOf(run, count);
  return KeptResults.bytesFor(count, width, audited);
}

export function mostKeptBytes(handle: GpuHandle, settings: Settings): number {
  return Math.min(handle.device.limits.maxStorageBufferBindingSize, budgetOf(handle, settings));
}

/** The buffers for some places of `count` members, which take `bytes` of the budget in all. */
export async function allocateKept(
  run: Run,
  handle: GpuHandle,
  { places, count, bytes }: { places: number; count: number; bytes: number },
): Promise<KeptResults> {
  const limit = mostKeptBytes(handle, run.settings);
  if (bytes > limit) {
    throw new InputError(
      "keep",
      `the results take ${bytes} bytes, and the device and the memory budget allow ${limit}. ` +
        "Save less, or solve in chunks.",
    );
  }
  run.resources.shrinkTo(budgetOf(handle, run.settings) - bytes);
  const { width, audited } = keptShapeOf(run, count);
  return KeptResults.allocate(handle.device, places * count, width, audited);
}

/** A table for this run alone. If it has buffers on the device, the caller owns them. */
export async function placeAlone(run: Run, handle: GpuHandle | undefined): Promise<Place> {
  const { job, inputs, settings } = run;
  const { count } = inputs;
  const keeps = handle !== undefined && settings.keep === "gpu";
  const bytes = keeps ? keptBytesOf(run, count) : 0;
  const results = createResults(job, count, !keeps);
  const kept = keeps ? await allocateKept(run, handle, { places: 1, count, bytes }) : undefined;
  return {
    table: { inputs, results, kept, rowsInPlace: count },
    firstRow: 0,
    results,
    reservedBytes: bytes,
    expected: (waiting) => waiting,
  };
}
