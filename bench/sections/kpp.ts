import { loadMechanism } from "../../scripts/kpp/mechanisms.js";
import { table } from "../../scripts/paper/section.js";
import { cpuLayout } from "../../src/backends/cpu/compile.js";
import { gpuFootprint } from "../../src/backends/gpu/code/footprint.js";
import type { Budget } from "../../src/bench/budget.js";
import { bestOfTurns, sizeFor, timed } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { spread, withOptions } from "../../src/bench/workload.js";
import { systemOf } from "../../src/model/system/system.js";
import { race, tableOf, targetsOf, type Heats } from "../heats.js";
import { emep, type Titled } from "../problems.js";
import { Unavailable, type Section } from "../section.js";
import { atMost } from "../targets.js";

const DIGITS = [4, 6];
const SAMPLE = 8;
const LEAST_RATIO = 2;
/** The members' temperatures lie within this factor of the default. */
const WIDEST = 1.03;
/** How much dearer an entry of the LU may be in the larger model. If cost went with m², it would be about seven times. */
const MOST_GROWTH = 2;
/** One order, so that a step means the same in both models. */
const STEPPING = { backend: "cpu", workers: 1, rtol: 1e-6, atol: 1, order: 6 } as const;

const SIZES = { states: "States, m", square: "m²", entries: "Entries of the LU" } as const;
const COSTS = {
  microseconds: "µs a step",
  cpu: "kB on the CPU",
  gpu: "kB a member on the GPU",
} as const;
type Cost = Record<keyof typeof SIZES | keyof typeof COSTS, number> & { readonly title: string };

async function costsOf(problems: readonly Titled[], budget: Budget): Promise<Cost[]> {
  const runners = [];
  for (const workload of problems.map((problem) => withOptions(problem, STEPPING))) {
    const count = await sizeFor((size) => timed(workload, size), budget.left / 16, SAMPLE);
    runners.push(() => timed(workload, count));
  }
  return (await bestOfTurns(runners, budget)).map(({ seconds, result }, i) => {
    const system = systemOf(problems[i].model);
    const sizes = {
      states: system.size,
      square: system.size ** 2,
      entries: system.elimination.column.length,
    };
    return {
      title: problems[i].title,
      ...sizes,
      microseconds: (1e6 * seconds) / result.work.steps,
      cpu: cpuLayout(system).end / 1e3,
      gpu: gpuFootprint(system, "f32").total / 1e3,
    };
  });
}

export const kpp: Section<Heats & { costs: readonly Cost[] }> = {
  name: "kpp",
  title: "A large mechanism",
  seconds: 36,

  async measure(context, budget) {
    if (context.mechanisms === undefined)
      throw new Unavailable("It needs `--kpp FOLDER`, with the [public mechanisms](kpp.md).");
    const library = context.cvode();
    const { name, model } = await loadMechanism(context.mechanisms, "mcm_isoprene");
    const problem = {
      title: name,
      solve: emep.solve,
      model,
      options: emep.options,
      members: spread([["TEMP", model.spec.parameters?.TEMP as number]], WIDEST),
    };
    const races = [];
    for (const [i, digits] of DIGITS.entries())
      races.push(await race(problem, digits, SAMPLE, budget.share(DIGITS.length + 0.5 - i)));
    return { library, races, costs: await costsOf([emep, problem], budget) };
  },

  present(data) {
    const [small, large] = data.costs;
    const growth = (key: Exclude<keyof Cost, "title">): number => large[key] / small[key];
    const rows = [SIZES, COSTS].flatMap((labels) =>
      (Object.entries(labels) as [Exclude<keyof Cost, "title">, string][]).map(([key, label]) => [
        label,
        ...data.costs.map((cost) =>
          labels === SIZES ? cost[key].toLocaleString("en-US") : rounded(cost[key]),
        ),
        rounded(growth(key)),
      ]),
    );
    return {
      blocks: [
        `The isoprene subset of the Master Chemical Mechanism, at temperatures within ${Math.round(100 * (WIDEST - 1))}% of its own, measured as in the section above.`,
        tableOf(data),
        `Time and memory follow the entries of the LU, not m². Both models run at order ${STEPPING.order} and rtol ${STEPPING.rtol.toExponential()}.`,
        table(["", small.title, large.title, "Ratio"], rows, 1),
      ],
      targets: [
        ...targetsOf(data, LEAST_RATIO),
        ...(Object.entries(COSTS) as [keyof typeof COSTS, string][]).map(([key, label]) =>
          atMost(
            `${large.title} over ${small.title}: ${label}, for each entry of the LU`,
            growth(key) / growth("entries"),
            MOST_GROWTH,
          ),
        ),
      ],
    };
  },
};
