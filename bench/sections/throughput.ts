import { bullets, paragraph, table } from "../../scripts/pages/markdown.js";
import { renderChart, type Chart, type Series } from "../../scripts/pages/plot.js";
import { compareBackEnds, type BackEndFigures, type Comparison } from "../../src/bench/compare.js";
import type { Point } from "../../src/bench/throughput.js";
import { rateOf } from "../../src/bench/timing.js";
import {
  describeAdapter,
  describeWinner,
  POINT_HEADER,
  pointCells,
  rounded,
} from "../../src/bench/wording.js";
import { findGpu } from "../../src/node/gpu.js";
import { RTOL, type Problem } from "../harness/problems.js";
import type { Highlight, Section } from "../harness/section.js";

type Measured = Comparison & Pick<Problem, "name" | "title" | "about">;

interface Data {
  /** Why no GPU was measured, if none was. */
  readonly noGpu?: string;
  readonly problems: readonly Measured[];
}

/** From the cheapest on, since the time may run out. */
const RTOLS = [1e-3, 1e-4, 1e-5, 1e-7, 1e-9];
/** Within f32, so that a smoke run compiles no df64 kernels. */
const QUICK_RTOLS = RTOLS.slice(0, 2);
/** A larger model needs longer, so its share of the time grows with this power of its size. */
const SIZE_EXPONENT = 0.4;
const RATE = { label: "Members a second", log: true };

function backEndsOf({ cpu, gpu, adapter }: Comparison): [label: string, BackEndFigures][] {
  const backEnds: [string, BackEndFigures][] = [["CPU", cpu]];
  if (gpu) backEnds.push([adapter?.software ? "GPU (software)" : "GPU", gpu]);
  return backEnds;
}

function fastest({ bySize }: BackEndFigures): Point {
  return bySize.toSorted((a, b) => rateOf(b) - rateOf(a))[0];
}

/** A problem keeps its colour on both back ends. */
function seriesOf(
  { problems }: Data,
  points: (figures: BackEndFigures) => Series["points"],
): Series[] {
  return problems.flatMap((problem, colour) =>
    backEndsOf(problem).map(([backEnd, figures], i) => ({
      label: `${problem.title}, ${backEnd}`,
      colour,
      dashed: i > 0,
      dots: true,
      points: points(figures),
    })),
  );
}

function rowsOf(problem: Measured): string[][] {
  return backEndsOf(problem).map(([backEnd, figures], i) => [
    i === 0 ? problem.title : "",
    backEnd,
    rounded(figures.compileSeconds),
    ...pointCells(fastest(figures)),
    i === 0 ? "" : describeWinner(problem),
  ]);
}

function highlightOf(problem: Measured): Highlight {
  const rates = backEndsOf(problem).map(
    ([backEnd, figures]) => `${backEnd} ${rounded(rateOf(fastest(figures)))}`,
  );
  return [`${problem.title}, members a second at rtol ${RTOL.toExponential()}`, rates.join("; ")];
}

function chartBySize(data: Data): Chart {
  return {
    title: `Throughput by size, at rtol ${RTOL.toExponential()}`,
    x: { label: "Members", log: true },
    y: RATE,
    series: seriesOf(data, ({ bySize }) => bySize.map((point) => [point.members, rateOf(point)])),
  };
}

function chartByDigits(data: Data): Chart {
  return {
    title: "Throughput by digits",
    x: { label: "Median mescd" },
    y: RATE,
    series: seriesOf(data, ({ byTolerance }) =>
      byTolerance.map((point) => [point.digits?.median ?? NaN, rateOf(point)]),
    ),
  };
}

export const throughput: Section<Data> = {
  name: "throughput",
  title: "Throughput",
  seconds: 90,

  async measure(context, budget) {
    const found = await findGpu(true);
    const gpu = "handle" in found ? found.handle : undefined;
    // The shares are fixed first, so that slow compiling takes no time from a later problem.
    const weights = context.problems.map(({ model }) => model.states.length ** SIZE_EXPONENT);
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
    const gpu = adapter
      ? `The GPU's adapter is ${describeAdapter(adapter)}.`
      : `The GPU is left out. ${data.noGpu}`;
    const header = ["Problem", "Back end", "Compiling, s", ...POINT_HEADER, "GPU wins"];
    const charts = Object.entries({
      "figures/throughput-by-size.svg": chartBySize(data),
      "figures/throughput-by-digits.svg": chartByDigits(data),
    });
    return {
      blocks: [
        paragraph(`The table has each back end's best rate at rtol ${RTOL.toExponential()}, and the
          size of the ensemble that gave it. "Ended in" is the precision in which the members
          finished. ${gpu}`),
        table(header, data.problems.flatMap(rowsOf), 2),
        paragraph(`Ensembles of 1, 4, 16, … members run until the benchmark's time is up. The
          options are the defaults, so the CPU uses every core, and the GPU's time includes its
          [audit](precision.md), which solves a few members again in f64. Compiling is timed to the
          end of a first step, and the rates leave it out. The members are:`),
        bullets(data.problems.map(({ title, about }) => `${title}: ${about}.`)),
        ...charts.map(([path, { title }]) => `![${title}](${path})`),
        paragraph(`The second figure shows the price of accuracy. It tightens rtol from
          ${RTOLS[0].toExponential()} towards ${RTOLS.at(-1)?.toExponential()} until its time is
          up, on an ensemble that is smaller than the largest of the first figure.`),
      ],
      files: Object.fromEntries(charts.map(([path, chart]) => [path, renderChart(chart)])),
      highlights: data.problems.map(highlightOf),
    };
  },
};
