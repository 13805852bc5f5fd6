// Timing a run, and finding how large it should be.
import type { Result } from "../api/types.js";
import type { Budget } from "./budget.js";
import type { Workload } from "./workload.js";

export interface Timed {
  readonly members: number;
  /** The whole call of `solve`, its checks and its audit included, less the compiling. */
  readonly seconds: number;
  readonly result: Result;
}

/** The results of one run stay within this many numbers. */
const MOST_VALUES = 2 ** 25;
/** A run within this factor of the time wanted is long enough to scale from. */
const CLOSE_ENOUGH = 4;
/** A short run is a poor guide to a long one, so sizes grow by no more than this at once. */
const MOST_GROWTH = 16;
/** A first run of fewer seconds than this may be mostly the engine's optimising. */
const WARM_AFTER = 1;

export const rateOf = ({ members, seconds }: Omit<Timed, "result">): number => members / seconds;

export function mostMembers({ model, options }: Workload): number {
  const valuesPerMember = model.states.length * (options.saveAt?.length ?? 1);
  return Math.max(1, Math.floor(MOST_VALUES / valuesPerMember));
}

export async function timed(
  { solve, model, options, members }: Workload,
  count: number,
  signal?: AbortSignal,
): Promise<Timed> {
  const columns = members(count);
  const start = performance.now();
  // A timed run stands for a large one, whose audit takes only a sample.
  const ensembleSize = Number.MAX_SAFE_INTEGER;
  const result = await solve(model, { ...options, members: columns, ensembleSize, signal });
  return {
    members: result.size,
    seconds: (performance.now() - start) / 1000 - result.seconds.compile,
    result,
  };
}

/**
 * Takes one member through one step, and gives the seconds that this took. A driver may put off
 * part of its compiling until a kernel runs, which the solver's own figure would miss.
 */
export async function compile({ solve, model, options, members }: Workload): Promise<number> {
  const start = performance.now();
  await solve(model, { ...options, members: members(1), maxSteps: 1, audit: false });
  return (performance.now() - start) / 1000;
}

/** A multiple of `unit` members that takes about so long. Finding it warms the code up. */
export async function sizeFor(
  run: (count: number) => Promise<{ seconds: number }>,
  seconds: number,
  unit: number,
  most = Infinity,
): Promise<number> {
  let count = unit;
  for (let runs = 1; ; runs++) {
    const taken = (await run(count)).seconds;
    const factor = seconds / taken;
    const wanted = Math.min(most, count * Math.min(factor, MOST_GROWTH));
    count = unit * Math.max(1, Math.round(wanted / unit));
    const mayBeCold = runs === 1 && taken < WARM_AFTER;
    if ((factor < CLOSE_ENOUGH && !mayBeCold) || count + unit > most) return count;
  }
}

/**
 * The fastest run of each runner. They take turns, so that a change in the machine's load meets
 * them all. There is always one turn, and more while time is left.
 */
export async function bestOfTurns<T extends { seconds: number }>(
  runners: readonly (() => Promise<T>)[],
  budget: Budget,
  mostTurns = 5,
): Promise<T[]> {
  const best: T[] = [];
  for (let turn = 0; ; turn++) {
    const start = performance.now();
    for (const [i, runner] of runners.entries()) {
      const run = await runner();
      if (turn === 0 || run.seconds < best[i].seconds) best[i] = run;
    }
    const turnSeconds = (performance.now() - start) / 1000;
    if (turn + 1 >= mostTurns || turnSeconds >= budget.left) return best;
  }
}
