import { missingForCvode } from "../../../bench/cvode/index.js";
import { renderChart, type Series } from "../../plot.js";
import { table, type Section } from "../section.js";
import {
  curvesOf,
  cvodeCurve,
  LOOSEST,
  PAPER_PROBLEMS,
  TIGHTEST,
  type Curves,
  type PaperProblem,
} from "./curves.js";
import { COST_LIMITS, costRatio, type CostRatio, type Sample } from "./fit.js";

/** The cost axis reaches this factor past the data. Whole decades would leave most of a diagram empty. */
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

function ratioRow(
  title: string,
  rival: string,
  { from, to, mean, worst, worstAt }: CostRatio,
  limit?: number,
): string[] {
  const verdict = limit === undefined ? "" : `${limit}: ${worst <= limit ? "met" : "**missed**"}`;
  return [
    title,
    rival,
    `${from.toFixed(1)} to ${to.toFixed(1)}`,
    mean.toFixed(2),
    `${worst.toFixed(2)} at ${worstAt.toFixed(1)}`,
    verdict,
  ];
}

export async function workPrecision(): Promise<Section> {
  const noCvode = missingForCvode();
  const rows: string[][] = [];
  const images: string[] = [];
  const files: Record<string, string> = {};
  for (const problem of PAPER_PROBLEMS) {
    const { name, title } = problem;
    console.log(`solving ${title}`);
    const curves = await curvesOf(problem);
    const cvode = noCvode ? undefined : await cvodeCurve(problem);
    rows.push(
      ratioRow(
        title,
        "best fixed order",
        costRatio(
          curves.auto,
          curves.fixed.map(({ samples }) => samples),
        ),
        COST_LIMITS.fixed,
      ),
    );
    rows.push(ratioRow("", "BiMD", costRatio(curves.auto, [curves.bimd]), COST_LIMITS.bimd));
    if (cvode) rows.push(ratioRow("", "CVODE", costRatio(curves.auto, [cvode])));
    const path = `figures/work-precision-${name}.svg`;
    files[path] = figure(problem, curves, cvode);
    images.push(`![Work against precision, ${title}](${path})`);
  }
  return {
    blocks: [
      "## Work and precision",
      `These correspond to the paper's Figures 5 to 8, and add \`order: "auto"\`. Cost is counted as there: 2m³/3 operations for a
factorisation and 2m² for a solve, rejected steps included. That prices every matrix as dense and leaves out the right-hand
side, so it is not run time; [performance.md](performance.md) has that. Accuracy is
mescd = −log₁₀ max |y − ref| / (atol/rtol + |ref|), against the Test Set's solution at the end of the span. The runs are in f64,
with rtol from 1e-${LOOSEST} to 1e-${TIGHTEST}, and atol = rtol except for EMEP's atol = 1. A dot marks each decade at which the run finished.`,
      `BiMD's counts, for its default settings and an analytic Jacobian, are read from \`bench/data/bimd-work.csv\`. The paper's BDF
code is DASSL, and [CVODE](../bench/cvode/README.md) takes its place${noCvode ? ", but was not installed when this page was written" : ""}. GAMD is left out.`,
      ...images,
      "### The cost of auto at equal digits",
      `Each curve's digits and log cost are fitted by quadratics in log rtol. Its cost at some number of digits is that of its
cheapest fitted point with at least as many, and the best fixed order is chosen anew at each. The ratio is auto's cost over the
rival's, across the digits that both cover. Where a diagram's points scatter widely, the fit is only a rough guide.
\`test/step/work-precision.slow.test.ts\` holds the largest ratio to the limit.`,
      table(
        ["Problem", "Rival", "Digits", "Geometric mean", "Largest, and its digits", "Limit"],
        rows,
        2,
      ),
    ],
    files,
  };
}
