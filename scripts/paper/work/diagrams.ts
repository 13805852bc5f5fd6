// The paper's Figures 5 to 8: work against precision, and the cost of choosing the order freely.
import { missingForCvode } from "../../../bench/peers/cvode/index.js";
import { renderChart, type Series } from "../../pages/plot.js";
import { bullets, paragraph, table, type PagePart } from "../../pages/markdown.js";
import {
  curvesOf,
  cvodeCurve,
  LOOSEST,
  PAPER_PROBLEMS,
  TIGHTEST,
  type Curves,
  type PaperProblem,
} from "./curves.js";
import { costRatio, type Sample } from "./fit.js";

/** The cost axis reaches this factor past the data. Whole decades would leave much of it empty. */
const MARGIN = 1.25;

/** A diagram shows whole decades, and the rest of the dense curves would only blur it. */
function seriesOf(label: string, samples: readonly Sample[], dashed = false): Series {
  const decades = samples.filter(({ asked }) => Math.abs(asked - Math.round(asked)) < 1e-9);
  return { label, dashed, dots: true, points: decades.map(({ digits, cost }) => [digits, cost]) };
}

function figure(
  { title }: PaperProblem,
  { auto, fixed, bimd }: Curves,
  cvode: readonly Sample[] | undefined,
): string {
  const series = [
    ...fixed.map(({ order, samples }) => ({
      ...seriesOf(`order ${order}`, samples),
      weight: "light" as const,
    })),
    { ...seriesOf("auto", auto), weight: "bold" as const },
    seriesOf("BiMD", bimd, true),
    ...(cvode ? [seriesOf("CVODE", cvode, true)] : []),
  ];
  const costs = series.flatMap(({ points }) => points.map(([, cost]) => cost));
  const domain = [Math.min(...costs) / MARGIN, Math.max(...costs) * MARGIN] as const;
  return renderChart({
    title,
    x: { label: "mescd" },
    y: { label: "Operations in factorisations and solves", log: true, domain },
    series,
  });
}

function ratioCells(own: readonly Sample[], rivals: readonly (readonly Sample[])[]): string[] {
  const { from, to, mean, worst, worstAt } = costRatio(own, rivals);
  return [
    `${from.toFixed(1)} to ${to.toFixed(1)}`,
    mean.toFixed(2),
    `${worst.toFixed(2)} at ${worstAt.toFixed(1)}`,
  ];
}

function ratioRows(
  { title }: PaperProblem,
  { auto, fixed, bimd }: Curves,
  cvode: readonly Sample[] | undefined,
): string[][] {
  const fixedOrders = fixed.map(({ samples }) => samples);
  const rows = [
    [title, "best fixed order", ...ratioCells(auto, fixedOrders)],
    ["", "BiMD", ...ratioCells(auto, [bimd])],
  ];
  if (cvode) rows.push(["", "CVODE", ...ratioCells(auto, [cvode])]);
  return rows;
}

function describeDiagrams(hasCvode: boolean): string[] {
  const absence = hasCvode ? "" : ", but was not installed when this page was written";
  return [
    "## Work and precision",
    paragraph(`These diagrams show the linear algebra that each order needs for a given accuracy,
      so lower is better. They correspond to the paper's Figures 5 to 8, and add
      \`order: "auto"\`, with which the solver chooses the order as it goes.`),
    bullets([
      `**Accuracy** is in mixed-error significant correct digits,
        mescd = −log₁₀ max |y − ref| / (atol/rtol + |ref|). The maximum is over the states at the
        end of the span, and ref is the solution published in the Test Set for IVP Solvers. So 5
        means a relative error of 1e-5, except in states below atol/rtol, whose error counts as
        absolute.`,
      `**Cost** is counted as in the paper. For m states, a factorisation is 2m³/3 operations and a
        solve is 2m², and rejected steps are included. That treats every matrix as dense and leaves
        out the right-hand side, so it is not run time, which [performance.md](performance.md)
        gives.`,
      `**The runs** are in f64, with rtol from 1e-${LOOSEST} to 1e-${TIGHTEST}, and atol = rtol
        except for EMEP's atol = 1. A dot marks each decade of rtol at which the run finished.`,
      `**Other solvers.** The counts of BiMD, for its default settings and an analytic Jacobian,
        are read from \`bench/data/bimd-work.csv\`. The paper's BDF code is DASSL, and
        [CVODE](../bench/peers/README.md) takes its place${absence}. Its counts shift a little with
        the way that it is compiled. The paper's GAMD is left out.`,
    ]),
  ];
}

function describeRatios(rows: readonly string[][]): string[] {
  const header = ["Problem", "Compared with", "Digits", "Mean ratio", "Largest, and its digits"];
  return [
    "### The cost of auto at equal digits",
    paragraph(`The table divides auto's cost by that of another solver which reaches the same
      digits, so a ratio below 1 means that auto is cheaper. The mean is geometric, over the range
      of digits that both reach.`),
    table(header, rows, 2),
    paragraph(`To compare at equal digits, each solver's digits and log cost are fitted by
      quadratics in log rtol. Its cost for some number of digits is that of its cheapest fitted
      point with at least as many. The best fixed order is chosen anew for each number of digits.
      Where a diagram's points scatter widely, the fit is only a rough guide.
      \`test/step/work-precision.slow.test.ts\` guards the ratios to the best fixed order and to
      BiMD against regressions.`),
  ];
}

export async function workPrecision(): Promise<PagePart> {
  const hasCvode = missingForCvode() === undefined;
  const rows: string[][] = [];
  const images: string[] = [];
  const files: Record<string, string> = {};
  for (const problem of PAPER_PROBLEMS) {
    console.log(`solving ${problem.title}`);
    const curves = await curvesOf(problem);
    const cvode = hasCvode ? await cvodeCurve(problem) : undefined;
    rows.push(...ratioRows(problem, curves, cvode));
    const path = `figures/work-precision-${problem.name}.svg`;
    files[path] = figure(problem, curves, cvode);
    images.push(`![Work against precision, ${problem.title}](${path})`);
  }
  return { blocks: [...describeDiagrams(hasCvode), ...images, ...describeRatios(rows)], files };
}
