// The modelled time of a dispatch on the whole card, from the cycles of a sample of workgroups.
import { CARD, residentWorkgroups, type Needs } from "../card.js";
import type { Cycles } from "./workgroup.js";

/** Something of each emulated workgroup of one recorded dispatch. */
export interface Sampled<T> {
  /** How many the dispatch had, emulated or not. */
  readonly workgroups: number;
  readonly emulated: readonly T[];
}

export interface DispatchTime {
  readonly seconds: number;
  readonly bound: "slowest workgroup" | "latency" | "issue" | "bandwidth";
}

/** The mean over all the workgroups of the sampled dispatches. */
export function meanOf<T>(samples: readonly Sampled<T>[], quantity: (item: T) => number): number {
  let total = 0;
  let count = 0;
  for (const { workgroups, emulated } of samples) {
    for (const item of emulated) total += (quantity(item) * workgroups) / emulated.length;
    count += workgroups;
  }
  return total / count;
}

/** The mean of the largest of so many random draws from the values. */
export function expectedMaximum(values: readonly number[], draws: number): number {
  const ascending = values.toSorted((a, b) => a - b);
  let expected = ascending[0];
  for (let i = 1; i < ascending.length; i++) {
    const chanceToReach = 1 - (i / ascending.length) ** draws;
    expected += chanceToReach * (ascending[i] - ascending[i - 1]);
  }
  return expected;
}

/**
 * A dispatch of `workgroups`, which is `widening` times as wide as a recorded one. Its members are
 * at all stages of their runs, so it is like that many recorded dispatches taken at random.
 */
export function dispatchTime(
  needs: Needs,
  samples: readonly Sampled<Cycles>[],
  workgroups: number,
  widening: number,
): DispatchTime {
  const total = (name: keyof Cycles): number =>
    workgroups * meanOf(samples, (cycles) => cycles[name]);
  const slowest = samples.map(({ emulated }) =>
    Math.max(...emulated.map(({ elapsed }) => elapsed)),
  );
  // A sample of which only half was emulated shows the slowest of half a dispatch.
  const recorded = samples.reduce((sum, sample) => sum + sample.workgroups, 0);
  const seen = samples.reduce((sum, { emulated }) => sum + emulated.length, 0);
  const draws = Math.max(1, (widening * recorded) / seen);
  const bounds: DispatchTime[] = [
    {
      bound: "slowest workgroup",
      seconds: expectedMaximum(slowest, draws) / CARD.hertz,
    },
    { bound: "latency", seconds: total("elapsed") / residentWorkgroups(needs) / CARD.hertz },
    { bound: "issue", seconds: total("issuing") / (CARD.units * CARD.simdsPerUnit) / CARD.hertz },
    { bound: "bandwidth", seconds: total("bytesPastL2") / CARD.bytesPerSecond },
  ];
  const [{ bound, seconds }] = bounds.sort((a, b) => b.seconds - a.seconds);
  return { bound, seconds: CARD.secondsPerDispatch + seconds };
}
