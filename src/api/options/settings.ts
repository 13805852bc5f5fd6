// The options that say where and how a job runs.
import type { Settings } from "../../job/request.js";
import { checkPositive } from "../../model/check.js";
import { InputError, show } from "../../model/errors.js";
import { LIMITS } from "../../model/limits.js";
import type { System } from "../../model/system/system.js";
import type { SolveOptions } from "../types.js";
import { checkCount, oneOf, optional } from "./values.js";

/** For results that come chunk by chunk. */
const DEFAULT_CHUNK_SIZE = 4096;

/** Whether the members' results are wanted all at once, chunk by chunk, or from a live ensemble. */
export type Purpose = "whole" | "chunks" | "live";

function checkBackEnd(
  options: SolveOptions,
  system: System,
): Pick<Settings, "backend" | "precision" | "linearSolver"> {
  const backend = oneOf(options.backend, "backend", ["auto", "gpu", "cpu"]);
  const precision = oneOf(options.precision, "precision", ["auto", "f32", "df64", "f64"]);
  const linearSolver = oneOf(options.linearSolver, "linearSolver", ["auto", "sparse", "dense"]);
  if (backend === "gpu" && precision === "f64") {
    throw new InputError("precision", 'the GPU has no f64. Choose "df64", or the CPU.');
  }
  if (linearSolver === "dense" && system.size > LIMITS.denseStates) {
    throw new InputError(
      "linearSolver",
      `"dense" takes at most ${LIMITS.denseStates} states, and the model has ${system.size}.`,
    );
  }
  return { backend, precision, linearSolver };
}

/** They are known by their methods, since they may come from another realm or implementation. */
export function checkCallersObjects({
  device,
  onProgress,
  signal,
}: SolveOptions): Pick<Settings, "device" | "onProgress" | "signal"> {
  if (device !== undefined && typeof device?.createComputePipelineAsync !== "function") {
    throw new InputError("device", `must be a GPUDevice, but is ${show(device)}.`);
  }
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new InputError("onProgress", `must be a function, but is ${show(onProgress)}.`);
  }
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function") {
    throw new InputError("signal", `must be an AbortSignal, but is ${show(signal)}.`);
  }
  return { device, onProgress, signal };
}

function checkIndex(value: unknown, place: string): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
  throw new InputError(place, `must be a whole number from 0 up, but is ${show(value)}.`);
}

export function checkSettings(options: SolveOptions, system: System, purpose: Purpose): Settings {
  const defaultChunkSize = purpose === "chunks" ? DEFAULT_CHUNK_SIZE : Infinity;
  return {
    ...checkBackEnd(options, system),
    ...checkCallersObjects(options),
    chunkSize: optional(options.chunkSize, "chunkSize", checkCount) ?? defaultChunkSize,
    workers: optional(options.workers, "workers", checkCount),
    memoryBudget: optional(options.memoryBudget, "memoryBudget", checkPositive),
    firstMember: optional(options.firstMember, "firstMember", checkIndex) ?? 0,
    ensembleSize: optional(options.ensembleSize, "ensembleSize", checkIndex) ?? 0,
    audit: oneOf(options.audit, "audit", [true, false, "all"]),
    keep: oneOf(options.keep, "keep", ["cpu", "gpu"]),
    cancelPrevious: oneOf(options.cancelPrevious, "cancelPrevious", [false, true]),
  };
}
