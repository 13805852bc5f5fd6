// Throughput on a device that we do not have, from the counts and the controller's measured time.
import type { Counts } from "./gpu/counts.js";

export const BANDWIDTHS = [
  { label: "300 GB/s", bytesPerSecond: 300e9 },
  { label: "1 TB/s", bytesPerSecond: 1e12 },
];

/** What a readback is reported to take in browsers. */
export const READBACK_SECONDS = 0.01;

/** Rates are members a second. */
export function project(
  { perMember, batches, slots }: Counts,
  secondsPerStep: number,
  bytesPerSecond: number,
) {
  const device = perMember.bytes / bytesPerSecond;
  const controller = perMember.steps * secondsPerStep;
  const rate = 1 / Math.max(device, controller);
  // One batch does its three things in turn, and only other batches can fill the gaps.
  const cycle = device + controller + (perMember.steps * READBACK_SECONDS) / slots;
  return {
    deviceAlone: 1 / device,
    controllerShare: controller / (device + controller),
    rate,
    delayedRate: Math.min(rate, batches / cycle),
  };
}
