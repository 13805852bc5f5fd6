// A race: the CPU back end and its peers take timed turns on one core, at equal or better digits.
import { judgeFor } from "../../src/bench/accuracy.js";
import type { Budget } from "../../src/bench/budget.js";
import { bestOfTurns, sizeFor } from "../../src/bench/timing.js";
import type { CvodeLibrary } from "../peers/cvode/index.js";
import type { Course } from "./courses.js";
import { allSolvers } from "./solvers.js";
import { loosestTolerance } from "./tolerance.js";

/** One solver's tolerance, the median digits that this gave, and its fastest turn. */
export interface Entry {
  readonly name: string;
  readonly rtol: number;
  readonly digits: number;
  readonly members: number;
  readonly seconds: number;
}

export interface Race {
  readonly title: string;
  /** The digits that all solvers had to reach. */
  readonly target: number;
  readonly floor: number;
  /** blendode's, and then its peers'. */
  readonly entries: readonly Entry[];
}

export interface Races {
  readonly library: CvodeLibrary;
  readonly races: readonly Race[];
}

export const MOST_TURNS = 7;
/** One part in so many of the time goes to choosing CVODE's linear solver. */
const PARTS = 8;

export async function race(course: Course, target: number, budget: Budget): Promise<Race> {
  const { title, sample, floor } = course;
  // A solver may need a tighter tolerance than the digits suggest.
  const judge = await judgeFor(course, sample, 10 ** -(target + 1));
  const [ours, cvode, rodas4] = await allSolvers(course, sample, budget.share(PARTS));
  // A Rosenbrock method falls to first order unless its Jacobian is exact.
  const hasExactJacobian = !course.model.spec.fixedInJacobian?.length;
  const tuned = [];
  for (const solver of hasExactJacobian ? [ours, cvode, rodas4] : [ours, cvode])
    tuned.push({ solver, ...(await loosestTolerance(solver, target, judge, sample)) });

  // Finding the size of a turn takes about as long as one more turn.
  const secondsPerRun = budget.left / (tuned.length * (MOST_TURNS + 1));
  const runners = [];
  for (const { solver, rtol } of tuned) {
    const count = await sizeFor((size) => solver.run(rtol, size), secondsPerRun, sample);
    runners.push(() => solver.run(rtol, count));
  }
  const best = await bestOfTurns(runners, budget, MOST_TURNS);
  const entries = tuned.map(({ solver, rtol, digits }, i) => {
    const { members, seconds } = best[i];
    return { name: solver.name, rtol, digits, members, seconds };
  });
  return { title, target, floor, entries };
}
