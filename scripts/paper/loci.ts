// The paper's Figures 1 to 4: the boundaries of the methods' stability regions.
import { boundaryLocus, FAMILY, gbdf, type Triple } from "../../src/method/index.js";
import { renderChart, type Point, type Series } from "../pages/plot.js";
import { paragraph, type PagePart } from "../pages/markdown.js";

/** The paper draws the orders up to this one in one figure, and the rest in another. */
const LAST_LOW_ORDER = 10;
const SAMPLES = 96;
const GAP: Point = [NaN, NaN];

interface Figure {
  readonly title: string;
  readonly path: string;
  readonly svg: string;
}

function locus({ k, r, l }: Triple, choice: 1 | 2): Series {
  const curves = boundaryLocus(gbdf(k, r, l, choice), SAMPLES);
  return {
    label: `k = ${k}`,
    points: curves.flatMap((curve) => [...curve.map(({ re, im }): Point => [re, im]), GAP]),
  };
}

function figure(triples: readonly Triple[], choice: 1 | 2): Figure {
  const lowest = triples[0].k;
  const highest = triples[triples.length - 1].k;
  const title = `Boundary loci, choice ${choice}, orders ${lowest} to ${highest}`;
  const svg = renderChart({
    title,
    x: { label: "Re q", domain: [-1, 9] },
    y: { label: "Im q", domain: [-5, 5] },
    // Orders 3 and 4 nearly coincide, and dashes let the lower curve show through.
    series: triples.map((triple, i) => ({ ...locus(triple, choice), dashed: i % 2 === 1 })),
    square: true,
  });
  return { title, svg, path: `figures/loci-choice-${choice}-orders-${lowest}-${highest}.svg` };
}

export function loci(): PagePart {
  const low = FAMILY.filter(({ k }) => k <= LAST_LOW_ORDER);
  const high = FAMILY.filter(({ k }) => k > LAST_LOW_ORDER);
  const figures = [figure(low, 1), figure(high, 1), figure(low, 2), figure(high, 2)];
  return {
    blocks: [
      "## Boundary loci",
      paragraph(`These are the paper's Figures 1 to 4, and show where each method is stable. On
        y′ = λy, with q = hλ, a step multiplies the stages by (I − qA)⁻¹U. A curve joins the q at
        which that matrix has an eigenvalue of modulus 1, and the method is stable outside the
        curve. No curve enters the left half-plane, and the matrix vanishes as q → ∞, so each
        method is L-stable. \`test/method/stability.test.ts\` checks this numerically.`),
      ...figures.map(({ title, path }) => `![${title}](${path})`),
    ],
    files: Object.fromEntries(figures.map(({ path, svg }) => [path, svg])),
  };
}
