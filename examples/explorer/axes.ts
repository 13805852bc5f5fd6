import { brief } from "./format.js";

/** Saved times are evenly spaced along the axis, whichever kind it is. */
export const TIMES = 200;
/** A logarithmic time axis covers so many, back from its end. */
const DECADES = 8;

export interface Tick {
  /** From 0 to 1 along its axis. */
  readonly at: number;
  readonly label: string;
}

export interface TimeAxis {
  readonly end: number;
  readonly log: boolean;
}

export type Extent = readonly [low: number, high: number];

export function timesOf({ end, log }: TimeAxis): Float64Array {
  return new Float64Array(TIMES).map((_, i) => {
    const at = i / (TIMES - 1);
    return end * (log ? 10 ** (DECADES * (at - 1)) : at);
  });
}

/** The range with a margin. A constant gets one from its own size, and zero gets 1. */
export function padded(low: number, high: number): Extent {
  const margin = Math.max(0.04 * (high - low), 1e-3 * Math.abs(high)) || 1;
  return [low - margin, high + margin];
}

/** At most `most` round numbers. */
export function linearTicks([low, high]: Extent, most: number): Tick[] {
  const unit = 10 ** Math.floor(Math.log10((high - low) / most));
  const fits = (factor: number): boolean => (high - low) / (factor * unit) <= most;
  const step = unit * ([1, 2, 5].find(fits) ?? 10);
  const first = Math.ceil(low / step);
  const last = Math.floor(high / step);
  return Array.from({ length: last - first + 1 }, (_, i) => {
    const value = (first + i) * step;
    return { at: (value - low) / (high - low), label: brief(value, 6) };
  });
}

export function timeTicks({ end, log }: TimeAxis, most: number): Tick[] {
  if (!log) return linearTicks([0, end], most);
  const last = Math.log10(end);
  const stride = Math.ceil(DECADES / most);
  const ticks: Tick[] = [];
  for (let power = Math.floor(last); power >= last - DECADES; power -= stride) {
    const label = Math.abs(power) <= 2 ? brief(10 ** power) : `1e${brief(power)}`;
    ticks.push({ at: 1 + (power - last) / DECADES, label });
  }
  return ticks;
}
