// The times at which events are due. They are worked out from the parameters whenever they are
// needed, so a member keeps no place in any list.
import { evaluatorOf, targetsOf, type Evaluator } from "../model/expressions/program.js";
import type { EventProgram } from "../model/system/event-programs.js";
import { sliverAt } from "./resolution.js";
import { countUpTo } from "./sorted.js";

/** How far the events at the end of a member's piece have come. Saved times there wait for them. */
export const EventStage = {
  Done: 0,
  Ahead: 1,
  /** The states that a firing needs have been asked for. */
  Fetched: 2,
  /** They have fired, and the back end has yet to get the new states. */
  Fired: 3,
} as const;

/** `at`, `every` and `until`. */
const SERIES_LENGTH = 3;
const NO_STATES = new Float64Array(0);

/** Times that rounding alone sets apart are one, as 3 × 0.1 and 0.3 are. This is the last. */
export function sameTimeUpTo(time: number): number {
  return time + sliverAt(time);
}

/** A series' first time past `after`. Infinity if it has none, and NaN if it makes no sense. */
function nextInSeries(at: number, every: number, until: number, after: number): number {
  if (Number.isNaN(at) || Number.isNaN(until) || !(every > 0)) return NaN;
  let time = at;
  if (at <= after) {
    if (every === Infinity || after > sameTimeUpTo(until)) return Infinity;
    const passed = Math.floor((after - at) / every);
    // The quotient may be rounded either way. A shorter interval than that is none at all.
    const times = [0, 1, 2].map((more) => at + (passed + more) * every);
    time = times.find((candidate) => candidate > after) ?? NaN;
  }
  return time > sameTimeUpTo(until) ? Infinity : time;
}

/** Those of one event. */
export class Timetable {
  private readonly times: Float64Array;
  private readonly evaluate: Evaluator;
  private readonly series: Float64Array;

  constructor({ times, series }: EventProgram) {
    this.times = times;
    this.evaluate = evaluatorOf(series);
    this.series = new Float64Array(targetsOf(series).length);
  }

  /** The first time past `after`. Infinity if there is none, and NaN if a series makes no sense. */
  next(parameters: Float64Array, after: number): number {
    const single = this.times[countUpTo(this.times, after)] ?? Infinity;
    return this.#nextOfEachSeries(parameters, after).reduce((a, b) => Math.min(a, b), single);
  }

  /** How often it is due in a stretch too short for a series to repeat in. NaN likewise. */
  countDue(parameters: Float64Array, after: number, upTo: number): number {
    let count = Math.max(0, countUpTo(this.times, upTo) - countUpTo(this.times, after));
    for (const time of this.#nextOfEachSeries(parameters, after))
      count += Number.isNaN(time) ? NaN : Number(time <= upTo);
    return count;
  }

  #nextOfEachSeries(parameters: Float64Array, after: number): number[] {
    const { series } = this;
    const times: number[] = [];
    this.evaluate(0, NO_STATES, parameters, series);
    for (let i = 0; i < series.length; i += SERIES_LENGTH)
      times.push(nextInSeries(series[i], series[i + 1], series[i + 2], after));
    return times;
  }
}
