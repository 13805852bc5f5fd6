import { paragraph, table } from "../../scripts/pages/markdown.js";
import { cpuLayout } from "../../src/backends/cpu/compile.js";
import { gpuFootprint } from "../../src/backends/gpu/code/footprint.js";
import type { Budget } from "../../src/bench/budget.js";
import { bestOfTurns, sizeFor, timed } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { withOptions } from "../../src/bench/workload.js";
import { systemOf } from "../../src/model/system/system.js";
import { formatCount } from "../../src/uq/wording.js";
import { WIDEST, mechanism } from "../equal-digits/courses.js";
import { race, type Races } from "../equal-digits/race.js";
import { highlightsOf, tableOf } from "../equal-digits/wording.js";
import { Unavailable } from "../harness/unavailable.js";
import { percent } from "../harness/wording.js";
import { emep, type Titled } from "../harness/problems.js";
import type { Section } from "../harness/section.js";

interface Cost {
  readonly title: string;
  readonly states: number;
  readonly square: number;
  /** Of the LU factors. */
  readonly entries: number;
  /** For one step. */
  readonly microseconds: number;
  /** Kilobytes for one member. */
  readonly cpu: number;
  readonly gpu: number;
}

const DIGITS = [4, 6];
const SAMPLE = 8;
/** One order, so that a step means the same in both models. */
const STEPPING = {
  backend: "cpu",
  workers: 1,
  rtol: 1e-6,
  atol: 1,
  order: 6,
  audit: false,
} as const;
/** The time that the table of costs gets, in units of one race's. */
const TIME_FOR_COSTS = 0.5;
/** One run for that table takes this share of the time that is left. */
const RUN_SHARE = 1 / 16;

async function costsOf(problems: readonly Titled[], budget: Budget): Promise<Cost[]> {
  const runners = [];
  for (const workload of problems.map((problem) => withOptions(problem, STEPPING))) {
    const solve = (count: number) => timed(workload, count);
    const count = await sizeFor(solve, RUN_SHARE * budget.left, SAMPLE);
    runners.push(() => solve(count));
  }
  const best = await bestOfTurns(runners, budget);
  return best.map(({ seconds, result }, i) => {
    const system = systemOf(problems[i].model);
    return {
      title: problems[i].title,
      states: system.size,
      square: system.size ** 2,
      entries: system.elimination.column.length,
      microseconds: (1e6 * seconds) / result.work.steps,
      cpu: cpuLayout(system).end / 1e3,
      gpu: gpuFootprint(system, "f32").total / 1e3,
    };
  });
}

function costTable(small: Cost, large: Cost): string {
  type Key = Exclude<keyof Cost, "title">;
  const growth = (key: Key): number => large[key] / small[key];
  const sizeRow = (label: string, key: Key): string[] => [
    label,
    formatCount(small[key]),
    formatCount(large[key]),
    rounded(growth(key)),
    "",
  ];
  const costRow = (label: string, key: Key): string[] => [
    label,
    rounded(small[key]),
    rounded(large[key]),
    rounded(growth(key)),
    rounded(growth(key) / growth("entries")),
  ];
  const rows = [
    sizeRow("States, m", "states"),
    sizeRow("m²", "square"),
    sizeRow("Entries of the LU", "entries"),
    costRow("µs a step", "microseconds"),
    costRow("kB a member on the CPU", "cpu"),
    costRow("kB a member on the GPU, during its step", "gpu"),
  ];
  return table(["", small.title, large.title, "Ratio", "Ratio for each entry"], rows, 1);
}

export const kpp: Section<Races & { costs: readonly Cost[] }> = {
  name: "kpp",
  title: "A large mechanism",
  seconds: 48,

  async measure(context, budget) {
    if (context.mechanisms === undefined)
      throw new Unavailable(
        "It needs `--kpp FOLDER`, with the [public mechanisms](mechanisms.md).",
      );
    const library = context.cvode();
    const course = await mechanism(context.mechanisms, "mcm_isoprene");
    const races = [];
    for (const [i, digits] of DIGITS.entries()) {
      const share = budget.share(DIGITS.length - i + TIME_FOR_COSTS);
      races.push(await race(course, digits, share));
    }
    return { library, races, costs: await costsOf([emep, course], budget) };
  },

  present(data) {
    const [small, large] = data.costs;
    return {
      blocks: [
        paragraph(`The same comparison, on the isoprene subset of the Master Chemical
          Mechanism. The members' temperatures lie within ${percent(WIDEST - 1)} of the
          mechanism's own. Rodas4 is left out of this race. The Jacobian
          [holds the sum RO2 fixed](models.md#keeping-the-jacobian-sparse), and a Rosenbrock method then
          falls to first order. [Its curve](#time-against-digits-curves) shows what that costs.`),
        tableOf(data),
        paragraph(`To estimate the cost of your own mechanism, count the entries of its sparse LU
          factors, which \`blendode inspect\` prints. Time and memory grow with those, and not with
          the square of the number of states. Both models run here at order ${STEPPING.order} and
          rtol ${STEPPING.rtol.toExponential()}.`),
        costTable(small, large),
        paragraph(`In a large ensemble on the GPU, members share part of that memory, and
          [each needs less](#gpu-memory-for-one-member).`),
      ],
      highlights: highlightsOf(data),
    };
  },
};
