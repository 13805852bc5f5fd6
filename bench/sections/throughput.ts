import { table } from "../../scripts/paper/section.js";
import { renderChart, type Series } from "../../scripts/plot.js";
import { compareBackEnds, type BackEndFigures, type Comparison } from "../../src/bench/compare.js";
import { rateOf } from "../../src/bench/timing.js";
import {
  describeAdapter,
  describeWinner,
  POINT_HEADER,
  pointCells,
  rounded,
} from "../../src/bench/wording.js";
import { findGpu } from "../../src/node/gpu.js";
import { RTOL } from "../problems.js";
import type { Section } from "../section.js";

interface Data {
  readonly noGpu?: string;
  readonly problems: readonly (Comparison & {
    readonly name: string;
    readonly title: string;
    readonly about: string;
  })[];
}

/** From the cheapest on, since the time may run out. */
const RTOLS = [1e-3, 1e-4, 1e-5, 1e-7, 1e-9];
/** Within f32, so that a smoke run compiles no df64 kernels. */
const QUICK_RTOLS = RTOLS.slice(0, 2);
const RATE = { label: "Members a second", log: true };

function sidesOf({ cpu, gpu, adapter }: Comparison): [string, BackEndFigures][] {
  return gpu
    ? [
        ["CPU", cpu],
        [adapter?.software ? "GPU (software)" : "GPU", gpu],
      ]
    : [["CPU", cpu]];
}

/** A problem keeps its colour on both back ends. */
function seriesOf(
  { problems }: Data,
  points: (figures: BackEndFigures) => Series["points"],
): Series[] {
  return problems.flatMap((problem, colour) =>
    sidesOf(problem).map(([side, figures], i) => ({
      label: `${problem.title}, ${side}`,
      colour,
      dashed: i > 0,
      dots: true,
      points: points(figures),
    })),
  );
}

export const throughput: Section<Data> = {
  name: "throughput",
  title: "Throughput",
  seconds: 90,

  async measure(context, budget) {
    const found = await findGpu(true);
    const gpu = "handle" in found ? found.handle : undefined;
    // A large model needs longer to show anything. The shares are fixed first, so that slow compiling starves no later problem.
    const weights = context.problems.map(({ model }) => model.states.length ** 0.4);
    const perWeight = budget.left / weights.reduce((sum, weight) => sum + weight);
    const problems = [];
    for (const [i, problem] of context.problems.entries()) {
      const { name, title, about } = problem;
      const comparison = await compareBackEnds(problem, {
        gpu,
        seconds: perWeight * weights[i],
        rtols: context.quick ? QUICK_RTOLS : RTOLS,
      });
      if (comparison.gpu) context.compileSeconds(problem, comparison.gpu.compileSeconds);
      problems.push({ name, title, about, ...comparison });
    }
    return { problems, noGpu: "advice" in found ? found.advice : undefined };
  },

  present(data) {
    const { adapter } = data.problems[0];
    const rows = data.problems.flatMap((problem) =>
      sidesOf(problem).map(([side, { compileSeconds, bySize }], i) => {
        const best = bySize.toSorted((a, b) => rateOf(b) - rateOf(a))[0];
        return [
          i === 0 ? problem.title : "",
          side,
          rounded(compileSeconds),
          ...pointCells(best),
          i === 0 ? "" : describeWinner(problem),
        ];
      }),
    );
    const bySize = seriesOf(data, (figures) =>
      figures.bySize.map((point) => [point.members, rateOf(point)]),
    );
    const byDigits = seriesOf(data, (figures) =>
      figures.byTolerance.map((point) => [point.digits?.median ?? NaN, rateOf(point)]),
    );
    const charts = {
      "figures/throughput-by-size.svg": {
        title: `Throughput by size, at rtol ${RTOL.toExponential()}`,
        x: { label: "Members", log: true },
        y: RATE,
        series: bySize,
      },
      "figures/throughput-by-digits.svg": {
        title: "Throughput by digits",
        x: { label: "Median mescd" },
        y: RATE,
        series: byDigits,
      },
    };
    return {
      blocks: [
        `Ensembles of 1, 4, 16, … members run for as long as the time lasts, with default options, so the CPU uses every core and the
GPU's time includes its audit. The table has each back end's best rate at rtol ${RTOL.toExponential()}. Compiling is the time to the end of a first
step, and the rates leave it out. ${adapter ? `The adapter is ${describeAdapter(adapter)}.` : `The GPU is left out. ${data.noGpu}`}`,
        table(["Problem", "Back end", "Compiling, s", ...POINT_HEADER, "GPU wins"], rows, 2),
        ...Object.entries(charts).map(([path, { title }]) => `![${title}](${path})`),
        `The second figure tightens the tolerances from rtol ${RTOLS[0].toExponential()} towards ${RTOLS.at(-1)?.toExponential()}, until its time is up, on an ensemble that is smaller
than the largest of the first. The ensembles are:`,
        data.problems.map(({ title, about }) => `- ${title}: ${about}.`).join("\n"),
      ],
      files: Object.fromEntries(
        Object.entries(charts).map(([path, chart]) => [path, renderChart(chart)]),
      ),
    };
  },
};
