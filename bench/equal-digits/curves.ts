// Time against digits, for the CPU back end and its peers.
import { judgeFor, type Judge } from "../../src/bench/accuracy.js";
import { Budget } from "../../src/bench/budget.js";
import { bestOfTurns, rateOf, sizeFor } from "../../src/bench/timing.js";
import type { Course } from "./courses.js";
import { allSolvers, type Run, type TimedSolver } from "./solvers.js";

export interface Curve {
  readonly name: string;
  readonly points: [digits: number, milliseconds: number][];
}

export const LOOSEST = 0.1;
const TIGHTEST = 1e-12;
const TOLERANCES_PER_DECADE = 2;
/** A curve usually has about so many points. */
const POINTS = 20;
const TURNS = 3;
/** A peer's curve ends where it takes so many times as long as blendode. */
export const MOST_BEHIND = 30;

/** Of its tightest tolerance so far. NaN before it has one. */
const latestTimeOf = ({ points }: Curve): number => points.at(-1)?.[1] ?? NaN;

function isFinished(curve: Curve, [ours]: readonly Curve[], mostDigits: number): boolean {
  const isFarBehind = latestTimeOf(curve) > MOST_BEHIND * latestTimeOf(ours);
  return isFarBehind || curve.points.some(([digits]) => digits >= mostDigits);
}

/** One solver's run at a tolerance, made long enough to time. Nothing if a member fails. */
async function entryAt(
  rtol: number,
  solver: TimedSolver,
  { sample }: Course,
  judge: Judge,
  seconds: number,
): Promise<{ digits: number; run: () => Promise<Run> } | undefined> {
  const first = await solver.run(rtol, sample);
  const digits = first.ok && judge(first.values)?.median;
  if (!digits) return undefined;
  const isLong = first.seconds >= seconds;
  const count = isLong ? sample : await sizeFor((size) => solver.run(rtol, size), seconds, sample);
  return { digits, run: () => solver.run(rtol, count) };
}

/** Each solver's tolerance is tightened until it has so many digits. */
export async function curvesOf(
  course: Course,
  mostDigits: number,
  budget: Budget,
): Promise<Curve[]> {
  const judge = await judgeFor(course, course.sample, 10 ** -mostDigits);
  const solvers = await allSolvers(course, course.sample, budget.share(POINTS));
  const curves: Curve[] = solvers.map(({ name }) => ({ name, points: [] }));
  const secondsPerPoint = budget.left / POINTS;
  // Finding the size of a run takes about as long as two more turns.
  const secondsPerRun = secondsPerPoint / (solvers.length * (TURNS + 2));
  for (let rtol = LOOSEST; rtol >= TIGHTEST; rtol *= 10 ** (-1 / TOLERANCES_PER_DECADE)) {
    const entries = [];
    for (const [i, curve] of curves.entries()) {
      if (isFinished(curve, curves, mostDigits)) continue;
      const entry = await entryAt(rtol, solvers[i], course, judge, secondsPerRun);
      if (entry) entries.push({ ...entry, points: curve.points });
    }
    const runners = entries.map(({ run }) => run);
    const best = await bestOfTurns(runners, new Budget(secondsPerPoint), TURNS);
    for (const [i, { digits, points }] of entries.entries())
      points.push([digits, 1e3 / rateOf(best[i])]);
  }
  return curves;
}
