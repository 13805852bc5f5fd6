// Ways for the parts of a run to wait for each other.
import { HOST } from "../tuning/scheduling.js";

/** Wakes all that wait for something to change. Each then looks whether it concerns them. */
export class Bell {
  private sleepers: (() => void)[] = [];

  next(): Promise<void> {
    return new Promise((resolve) => this.sleepers.push(resolve));
  }

  ring(): void {
    if (this.sleepers.length === 0) return;
    for (const wake of this.sleepers.splice(0)) wake();
  }
}

/** Keeps reports of progress apart. */
export class Throttle {
  private last = -Infinity;

  /** Whether enough time has passed since it last said so. */
  isDue(): boolean {
    const now = performance.now();
    if (now - this.last < HOST.progressInterval) return false;
    this.last = now;
    return true;
  }
}

/** The waits on each signal. They share one listener, since Node warns of more than ten. */
const waits = new WeakMap<AbortSignal, Set<(reason: unknown) => void>>();

function stopWaits(this: AbortSignal): void {
  for (const stop of waits.get(this) ?? []) stop(this.reason);
}

/** Waits for `work`, but no longer than until the signal stops it. */
export async function unlessStopped<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return work;
  let stop: (reason: unknown) => void = () => {};
  const stopped = new Promise<never>((_, reject) => {
    stop = reject;
  });
  if (signal.aborted) stop(signal.reason);
  const stops = waits.get(signal) ?? new Set();
  waits.set(signal, stops.add(stop));
  if (stops.size === 1) signal.addEventListener("abort", stopWaits);
  try {
    return await Promise.race([stopped, work]);
  } finally {
    stops.delete(stop);
    if (stops.size === 0) signal.removeEventListener("abort", stopWaits);
  }
}
