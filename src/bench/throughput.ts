// Members a second on one back end, against the size of the ensemble and against the tolerance.
import type { Precision } from "../api/types.js";
import type { Digits, Judge } from "./accuracy.js";
import type { Budget } from "./budget.js";
import { bestOfTurns, compile, mostMembers, rateOf, timed, type Timed } from "./timing.js";
import { withRtol, type Workload } from "./workload.js";

export interface Point {
  readonly members: number;
  readonly rtol: number;
  readonly seconds: number;
  readonly digits: Digits | undefined;
  readonly failed: number;
  /** Where the members ended. Those in f64 were solved by the CPU, wherever they started. */
  readonly precisions: Readonly<Record<Precision, number>>;
}

const SIZE_GROWTH = 4;
/** The share of the time left that may go to repeating one size. */
const REPEATS_SHARE = 0.05;

function pointOf({ options }: Workload, { members, seconds, result }: Timed, judge: Judge): Point {
  return {
    members,
    rtol: options.rtol,
    seconds,
    digits: judge(result.values),
    failed: result.failed.length,
    precisions: result.precisions,
  };
}

/** One member, however long that takes, and then more while the next size is likely to fit. */
export async function bySize(workload: Workload, judge: Judge, budget: Budget): Promise<Point[]> {
  const points: Point[] = [];
  for (let count = 1; count <= mostMembers(workload); count *= SIZE_GROWTH) {
    const repeat = async (signal?: AbortSignal): Promise<Timed> => {
      const run = (): Promise<Timed> => timed(workload, count, signal);
      const [fastest] = await bestOfTurns([run], budget.share(1 / REPEATS_SHARE));
      return fastest;
    };
    const best = await (count === 1 ? repeat() : budget.within(repeat));
    if (!best) break;
    const lastGrowth = best.seconds / (points.at(-1)?.seconds ?? Infinity);
    points.push(pointOf(workload, best, judge));
    // Until the hardware is full, time grows more slowly than size.
    const nextGrowth = Math.max(1, Math.min(SIZE_GROWTH, 2 * lastGrowth));
    if (nextGrowth * best.seconds > budget.left) break;
  }
  return points;
}

/**
 * One size at each tolerance, until the time is up. If a tolerance needs other kernels, compiling
 * them comes out of the budget.
 */
export async function byTolerance(
  workload: Workload,
  count: number,
  rtols: readonly number[],
  judge: Judge,
  budget: Budget,
): Promise<Point[]> {
  const points: Point[] = [];
  for (const rtol of rtols) {
    if (budget.left === 0) break;
    const tightened = withRtol(workload, rtol);
    // Never cut short: the compiler would go on in the background, and slow the next run down.
    await compile(tightened);
    const run = await budget.within((signal) => timed(tightened, count, signal));
    if (!run) break;
    points.push(pointOf(tightened, run, judge));
  }
  return points;
}

/**
 * The least size that was measured on the GPU from which it stays ahead; undefined if it does not
 * end ahead. Past the CPU's largest ensemble, its best rate stands in. A run is no win if it handed
 * most members to the CPU, or if more of its members failed.
 */
export function gpuWinsFrom(gpu: readonly Point[], cpu: readonly Point[]): number | undefined {
  const wins = (point: Point): boolean => {
    const rival =
      cpu.find(({ members }) => members === point.members) ??
      cpu.reduce((a, b) => (rateOf(a) > rateOf(b) ? a : b));
    const isFair =
      point.precisions.f64 <= point.members / 2 &&
      point.failed / point.members <= rival.failed / rival.members;
    return isFair && rateOf(point) > rateOf(rival);
  };
  const lastLoss = gpu.findLastIndex((point) => !wins(point));
  return gpu[lastLoss + 1]?.members;
}
