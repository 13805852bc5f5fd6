// blendode and CVODE behind one interface, so that the same code tunes and times both.
import type { Budget } from "../../src/bench/budget.js";
import { bestOfTurns, timed } from "../../src/bench/timing.js";
import { withRtol, type Workload } from "../../src/bench/workload.js";
import { solveWithCvode } from "../cvode/index.js";

export interface Run {
  readonly members: number;
  readonly seconds: number;
  readonly ok: boolean;
  readonly values: Float64Array;
}

export interface TimedSolver {
  readonly name: string;
  /** Solves the first `count` members. */
  run(rtol: number, count: number): Promise<Run>;
}

export function blendodeSolver(workload: Workload): TimedSolver {
  return {
    name: "blendode",
    async run(rtol, count) {
      const { members, seconds, result } = await timed(withRtol(workload, rtol), count);
      return { members, seconds, ok: result.ok, values: result.values };
    },
  };
}

function cvodeSolver(workload: Workload, linearSolver: "klu" | "dense"): TimedSolver {
  return {
    name: linearSolver === "klu" ? "CVODE, KLU" : "CVODE, dense LU",
    async run(rtol, count) {
      const { atol, span } = withRtol(workload, rtol).options;
      const options = { rtol, atol, span, linearSolver, members: workload.members(count) };
      const { ok, members, work } = solveWithCvode(workload.model, options);
      const values = Float64Array.from(members.flatMap(({ state }) => [...state]));
      return { members: count, seconds: work.seconds, ok, values };
    },
  };
}

/** CVODE with whichever linear solver is the faster on this workload. */
export async function fasterCvode(
  workload: Workload,
  count: number,
  budget: Budget,
): Promise<TimedSolver> {
  const klu = cvodeSolver(workload, "klu");
  const dense = cvodeSolver(workload, "dense");
  const runners = [klu, dense].map((solver) => () => solver.run(workload.options.rtol, count));
  const [withKlu, withDense] = await bestOfTurns(runners, budget);
  return withKlu.seconds <= withDense.seconds ? klu : dense;
}
