// blendode and its peers behind one interface, so that the same code tunes and times them all.
import type { Budget } from "../../src/bench/budget.js";
import { bestOfTurns, timed } from "../../src/bench/timing.js";
import { withRtol, type Workload } from "../../src/bench/workload.js";
import { solveWithCvode } from "../peers/cvode/index.js";
import type { PeerOptions } from "../peers/input.js";
import { solveWithRodas4 } from "../peers/rodas4/index.js";
import type { PeerResult } from "../peers/run.js";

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

/** For each piece. At a very loose tolerance a peer may blow up, and then crawl for hours. */
const MOST_STEPS = 30_000;

function blendodeSolver(workload: Workload): TimedSolver {
  return {
    name: "blendode",
    async run(rtol, count) {
      const { members, seconds, result } = await timed(withRtol(workload, rtol), count);
      return { members, seconds, ok: result.ok, values: result.values };
    },
  };
}

function peerSolver(
  name: string,
  workload: Workload,
  solve: (options: PeerOptions) => PeerResult,
): TimedSolver {
  return {
    name,
    async run(rtol, count) {
      const { atol, span } = withRtol(workload, rtol).options;
      const options = { rtol, atol, span, members: workload.members(count), maxSteps: MOST_STEPS };
      const { ok, members, work } = solve(options);
      const values = Float64Array.from(members.flatMap(({ state }) => [...state]));
      return { members: count, seconds: work.seconds, ok, values };
    },
  };
}

function cvodeSolver(workload: Workload, linearSolver: "klu" | "dense"): TimedSolver {
  const name = linearSolver === "klu" ? "CVODE, KLU" : "CVODE, dense LU";
  return peerSolver(name, workload, (options) =>
    solveWithCvode(workload.model, { ...options, linearSolver }),
  );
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

/** blendode, CVODE and Rodas4, in that order. */
export async function allSolvers(
  workload: Workload,
  count: number,
  budget: Budget,
): Promise<TimedSolver[]> {
  return [
    blendodeSolver(workload),
    await fasterCvode(workload, count, budget),
    peerSolver("Rodas4", workload, (options) => solveWithRodas4(workload.model, options)),
  ];
}
