// Throughput on a GPU that was not measured, from the counts and the controller's measured time.
import type { Counts } from "./counts.js";

export const BANDWIDTHS = [
  { label: "300 GB/s", bytesPerSecond: 300e9 },
  { label: "1 TB/s", bytesPerSecond: 1e12 },
];

/** What a readback is reported to take in browsers. */
export const READBACK_SECONDS = 0.01;

export interface Projection {
  /** Members a second, if the controller took no time. */
  readonly deviceAlone: number;
  /** The controller's time, over its own and the device's together. */
  readonly controllerShare: number;
  /** Members a second, with instant readbacks and with slow ones. */
  readonly rate: number;
  readonly delayedRate: number;
}

export function project(
  { perMember, batches, slots }: Counts,
  secondsPerStep: number,
  bytesPerSecond: number,
): Projection {
  // These times are seconds for each member.
  const device = perMember.bytes / bytesPerSecond;
  const controller = perMember.steps * secondsPerStep;
  const readbacks = (perMember.steps * READBACK_SECONDS) / slots;
  const rate = 1 / Math.max(device, controller);
  // One batch does these three things in turn, and only other batches can fill the gaps.
  const cycle = device + controller + readbacks;
  return {
    deviceAlone: 1 / device,
    controllerShare: controller / (device + controller),
    rate,
    delayedRate: Math.min(rate, batches / cycle),
  };
}
