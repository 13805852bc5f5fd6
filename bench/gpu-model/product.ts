// What blendode would do with a workload on the card. No other file here knows how it decides.
import { checkOptions } from "../../src/api/options/check.js";
import type { GpuPrecision } from "../../src/backends/gpu/code/prelude.js";
import { KERNELS, sourcesOf } from "../../src/backends/gpu/code/source.js";
import type { Variant } from "../../src/backends/gpu/code/variant.js";
import { capacityFor } from "../../src/backends/gpu/runtime/capacity.js";
import { defaultBudget } from "../../src/backends/gpu/runtime/device.js";
import type { Workload } from "../../src/bench/workload.js";
import { allowsStreaks, streakRoomOf } from "../../src/job/streak-room.js";
import { schemesFor } from "../../src/method/scheme.js";
import { systemOf } from "../../src/model/system/system.js";
import { PRECISION_RULES } from "../../src/tuning/precision.js";
import { ORDER } from "../../src/tuning/order.js";
import { CARD } from "./card.js";

/** A workload that stays in one precision. */
export interface Subject extends Workload {
  readonly precision: GpuPrecision;
}

/** Mesa's compiler simplifies the plain form's exact sums away, so the card gets the other one. */
function variantOf({ model, options, precision }: Subject): Variant {
  const { job } = checkOptions(model, options, "whole");
  const highest = PRECISION_RULES[precision].highestChosenOrder;
  const schemes = schemesFor(ORDER.starting, highest, job.choice);
  return { precision, form: "guarded", pivoted: false, schemes };
}

/** The WGSL of each kernel by its name, in the order of a round. */
export function kernelsOf(subject: Subject): Map<string, string> {
  const { kernels, steer } = sourcesOf(systemOf(subject.model), variantOf(subject));
  const { job } = checkOptions(subject.model, subject.options, "whole");
  const named = new Map<string, string>(KERNELS.map((name) => [name, kernels[name]]));
  return allowsStreaks(job) ? named.set("steer", steer) : named;
}

export const LIMITS_OF_CARD = {
  maxStorageBufferBindingSize: CARD.bindingBytes,
  maxBufferSize: CARD.bindingBytes,
  maxComputeInvocationsPerWorkgroup: CARD.mostInvocations,
  maxComputeWorkgroupSizeX: CARD.mostInvocations,
};

const HANDLE = {
  device: { limits: LIMITS_OF_CARD } as GPUDevice,
  adapter: { name: CARD.chip, software: false },
  isOwn: true,
};

export function budgetOnCard({ options }: Subject): number {
  return Math.min(options.memoryBudget ?? defaultBudget(HANDLE), CARD.memoryBytes);
}

/** The most members in one dispatch, when so many are solved on the card. */
export function batchOnCard(subject: Subject, members: number): number {
  const { job, settings } = checkOptions(subject.model, subject.options, "whole");
  const variant = variantOf(subject);
  const capacity = capacityFor(HANDLE, systemOf(subject.model), variant, {
    members,
    outputs: job.savePlaces.length,
    outputsAtOnce: 0,
    sampled: job.outputs.sampled.length,
    resumes: false,
    persistent: false,
    streaks: streakRoomOf(job, variant),
    chunkSize: settings.chunkSize,
    memoryBudget: budgetOnCard(subject),
  });
  if (!capacity) throw new Error("Not even one member of this model fits on the card.");
  return capacity.slots;
}
