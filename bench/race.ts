// Solvers side by side at equal or better digits.
import type { Judge } from "../src/bench/accuracy.js";
import type { Budget } from "../src/bench/budget.js";
import { bestOfTurns, timed } from "../src/bench/timing.js";
import { withRtol, type Workload } from "../src/bench/workload.js";
import { solveWithCvode, type cvodeLibrary } from "./cvode/index.js";

export interface Lap {
  readonly members: number;
  readonly seconds: number;
  readonly ok: boolean;
  readonly values: Float64Array;
}

export interface Racer {
  readonly name: string;
  run(rtol: number, count: number): Promise<Lap>;
}

/** The tolerances that are tried, as steps of −log₁₀ rtol. */
const STEPS_PER_DECADE = 4;
const [LOOSEST, TIGHTEST] = [1 * STEPS_PER_DECADE, 13 * STEPS_PER_DECADE];

export function ourRacer(workload: Workload): Racer {
  return {
    name: "blendode",
    async run(rtol, count) {
      const { members, seconds, result } = await timed(withRtol(workload, rtol), count);
      return { members, seconds, ok: result.ok, values: result.values };
    },
  };
}

function cvodeRacer(workload: Workload, linearSolver: "klu" | "dense"): Racer {
  return {
    name: `CVODE, ${linearSolver === "klu" ? "KLU" : "dense LU"}`,
    async run(rtol, count) {
      const { atol, span } = withRtol(workload, rtol).options;
      const { ok, members, work } = solveWithCvode(workload.model, {
        rtol,
        atol,
        span,
        linearSolver,
        members: workload.members(count),
      });
      return {
        members: count,
        seconds: work.seconds,
        ok,
        values: Float64Array.from(members.flatMap(({ state }) => [...state])),
      };
    },
  };
}

/** CVODE with whichever linear solver is the faster on this workload. */
export async function fasterCvode(
  workload: Workload,
  count: number,
  budget: Budget,
): Promise<Racer> {
  const racers = [cvodeRacer(workload, "klu"), cvodeRacer(workload, "dense")];
  const [klu, dense] = await bestOfTurns(
    racers.map((racer) => () => racer.run(workload.options.rtol, count)),
    budget,
  );
  return racers[klu.seconds <= dense.seconds ? 0 : 1];
}

/** The loosest tolerance at which every member finishes and the median reaches the target: the next looser one does not. */
export async function loosestTolerance(
  racer: Racer,
  target: number,
  judge: Judge,
  count: number,
): Promise<{ rtol: number; digits: number }> {
  const rtolAt = (step: number): number => 10 ** (-step / STEPS_PER_DECADE);
  const known = new Map<number, number>();
  const digitsAt = async (step: number): Promise<number> => {
    if (!known.has(step)) {
      const { ok, values } = await racer.run(rtolAt(step), count);
      known.set(step, (ok && judge(values)?.median) || 0);
    }
    return known.get(step) as number;
  };
  const within = (step: number): number => Math.max(LOOSEST, Math.min(TIGHTEST, Math.round(step)));
  // A decade of tolerance is worth about a digit, which spares most of the walk.
  const nominal = within(STEPS_PER_DECADE * target);
  let step = within(nominal + STEPS_PER_DECADE * (target - (await digitsAt(nominal))));
  while ((await digitsAt(step)) < target)
    if (++step > TIGHTEST) throw new Error(`${racer.name} does not reach ${target} digits.`);
  while (step > LOOSEST && (await digitsAt(step - 1)) >= target) step--;
  return { rtol: rtolAt(step), digits: await digitsAt(step) };
}

export function describeLibrary({ build, version }: ReturnType<typeof cvodeLibrary>): string {
  if (build === "optimised")
    return `CVODE is SUNDIALS ${version}, rebuilt from the distribution's source with \`-O3 -march=native\`.`;
  return `CVODE is the installed SUNDIALS ${version}, which **may be unoptimised**, as Debian 12's is. These ratios may flatter blendode.`;
}
