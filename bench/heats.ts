// Our CPU back end against CVODE on one core, at equal or better digits.
import { table } from "../scripts/paper/section.js";
import { judgeFor } from "../src/bench/accuracy.js";
import type { Budget } from "../src/bench/budget.js";
import { bestOfTurns, rateOf, sizeFor } from "../src/bench/timing.js";
import { rounded } from "../src/bench/wording.js";
import { cycled, withOptions } from "../src/bench/workload.js";
import type { cvodeLibrary } from "./cvode/index.js";
import { aimingAt, type Titled } from "./problems.js";
import { fasterCvode, loosestTolerance, ourRacer } from "./race.js";
import type { Target } from "./section.js";
import { atLeast } from "./targets.js";

interface Entry {
  readonly name: string;
  readonly rtol: number;
  readonly digits: number;
  readonly members: number;
  readonly seconds: number;
}

interface Race {
  readonly title: string;
  readonly target: number;
  readonly sample: number;
  readonly entries: readonly Entry[];
}

export interface Heats {
  readonly library: ReturnType<typeof cvodeLibrary>;
  readonly races: readonly Race[];
}

export const TURNS = 7;

export async function race(
  problem: Titled,
  target: number,
  sample: number,
  budget: Budget,
): Promise<Race> {
  const aimed = withOptions(aimingAt(problem, target), { backend: "cpu", workers: 1 });
  // The members that are timed are the ones that were judged.
  const workload = { ...aimed, members: cycled(aimed.members(sample)) };
  const judge = await judgeFor(workload, sample, workload.options.rtol / 10);
  const racers = [ourRacer(workload), await fasterCvode(workload, sample, budget.share(8))];
  const found = [];
  for (const racer of racers)
    found.push({ racer, ...(await loosestTolerance(racer, target, judge, sample)) });
  const lap = budget.left / (racers.length * (TURNS + 1));
  const runners = [];
  for (const { racer, rtol } of found) {
    const count = await sizeFor((size) => racer.run(rtol, size), lap, sample);
    runners.push(() => racer.run(rtol, count));
  }
  const laps = await bestOfTurns(runners, budget, TURNS);
  const entries = found.map(({ racer, rtol, digits }, i) => ({
    name: racer.name,
    rtol,
    digits,
    members: laps[i].members,
    seconds: laps[i].seconds,
  }));
  return { title: problem.title, target, sample, entries };
}

const ratioOf = ({ entries: [ours, theirs] }: Race): number => rateOf(ours) / rateOf(theirs);

export function tableOf({ races }: Heats): string {
  const rows = races.flatMap((one) =>
    one.entries.map((entry, i) => [
      ...(i === 0 ? [one.title, one.target, one.sample] : ["", "", ""]),
      ...[
        entry.name,
        entry.rtol.toExponential(1),
        entry.digits.toFixed(2),
        rounded(1e3 / rateOf(entry)),
        i === 0 ? rounded(ratioOf(one)) : "",
      ],
    ]),
  );
  return table(
    [
      "Problem",
      "Digits",
      "Distinct members",
      "Solver",
      "rtol",
      "Median digits",
      "ms a member",
      "Times CVODE",
    ],
    rows,
    1,
  );
}

/** Against a library that may be unoptimised, a target can be missed but not met. */
export function targetsOf({ library, races }: Heats, leastRatio: number): Target[] {
  return races.map((one) => {
    const target = atLeast(
      `${one.title} at ${one.target} digits, times CVODE on one core`,
      ratioOf(one),
      leastRatio,
    );
    return library.build === "optimised" || !target.met ? target : { ...target, met: undefined };
  });
}
