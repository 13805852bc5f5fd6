import { brief } from "./format.js";

/** Saved times are evenly spaced along the axis, whichever kind it is. */
export const TIMES = 200;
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
  return new Float64Array(TIMES).map(
    (_, i) => end * (log ? 10 ** (DECADES * (i / (TIMES - 1) - 1)) : i / (TIMES - 1)),
  );
}

/** The values with a margin, which a constant needs most. */
export function padded(low: number, high: number): Extent {
  const margin = Math.max(0.04 * (high - low), 1e-3 * Math.abs(high)) || 1;
  return [low - margin, high + margin];
}

/** At most `most` round numbers. */
export function linearTicks([low, high]: Extent, most: number): Tick[] {
  const unit = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = unit * ([1, 2, 5].find((factor) => (high - low) / (factor * unit) <= most) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from(
    { length: Math.floor(high / step) - first + 1 },
    (_, i) => (first + i) * step,
  ).map((value) => ({ at: (value - low) / (high - low), label: brief(value, 6) }));
}

export function timeTicks({ end, log }: TimeAxis, most: number): Tick[] {
  if (!log) return linearTicks([0, end], most);
  const last = Math.log10(end);
  const powers = Array.from({ length: DECADES + 1 }, (_, i) => Math.floor(last) - i).filter(
    (power, i) => power >= last - DECADES && i % Math.ceil(DECADES / most) === 0,
  );
  return powers.map((power) => ({
    at: 1 + (power - last) / DECADES,
    label: Math.abs(power) <= 2 ? brief(10 ** power) : `1e${brief(power)}`,
  }));
}
