// A race: the CPU back end and CVODE take timed turns on one core, at equal or better digits.
import { judgeFor } from "../../src/bench/accuracy.js";
import type { Budget } from "../../src/bench/budget.js";
import { bestOfTurns, sizeFor } from "../../src/bench/timing.js";
import { cycled, withOptions } from "../../src/bench/workload.js";
import type { CvodeLibrary } from "../cvode/index.js";
import { aimingAt, type Titled } from "../harness/problems.js";
import { blendodeSolver, fasterCvode } from "./solvers.js";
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
  /** The digits that both solvers had to reach. */
  readonly target: number;
  /** How many distinct members there were. A turn repeats them to fill its time. */
  readonly sample: number;
  /** blendode's, and then CVODE's. */
  readonly entries: readonly Entry[];
}

export interface Races {
  readonly library: CvodeLibrary;
  readonly races: readonly Race[];
}

export const MOST_TURNS = 7;
/** One part in so many of the time goes to choosing CVODE's linear solver. */
const PARTS = 8;

export async function race(
  problem: Titled,
  target: number,
  sample: number,
  budget: Budget,
): Promise<Race> {
  const aimed = withOptions(aimingAt(problem, target), {
    backend: "cpu",
    workers: 1,
    audit: false,
  });
  // The members that are timed are the ones whose digits were measured.
  const workload = { ...aimed, members: cycled(aimed.members(sample)) };
  // A solver may need a tighter tolerance than the nominal one.
  const judge = await judgeFor(workload, sample, workload.options.rtol / 10);
  const cvode = await fasterCvode(workload, sample, budget.share(PARTS));
  const tuned = [];
  for (const solver of [blendodeSolver(workload), cvode])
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
  return { title: problem.title, target, sample, entries };
}
