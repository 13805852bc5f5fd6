import { boundaryLocus, FAMILY, gbdf, type Triple } from "../../src/method/index.js";
import { renderChart, type Point, type Series } from "../plot.js";
import type { Section } from "./section.js";

/** The paper draws the orders up to this one in one figure, and the rest in another. */
const LAST_LOW_ORDER = 10;
const SAMPLES = 96;
const GAP: Point = [NaN, NaN];

function locus({ k, r, l }: Triple, choice: 1 | 2): Series {
  const curves = boundaryLocus(gbdf(k, r, l, choice), SAMPLES);
  return {
    label: `k = ${k}`,
    points: curves.flatMap((curve) => [...curve.map(({ re, im }): Point => [re, im]), GAP]),
  };
}

export function loci(): Section {
  const groups = [
    FAMILY.filter(({ k }) => k <= LAST_LOW_ORDER),
    FAMILY.filter(({ k }) => k > LAST_LOW_ORDER),
  ];
  const figures = ([1, 2] as const).flatMap((choice) =>
    groups.map((triples) => {
      const [first, last] = [triples[0].k, triples[triples.length - 1].k];
      const title = `Boundary loci, choice ${choice}, orders ${first} to ${last}`;
      const svg = renderChart({
        title,
        x: { label: "Re q", domain: [-1, 9] },
        y: { label: "Im q", domain: [-5, 5] },
        // Orders 3 and 4 nearly coincide, and dashes let the lower curve show through.
        series: triples.map((triple, i) => ({ ...locus(triple, choice), dashed: i % 2 === 1 })),
        square: true,
      });
      return { title, svg, path: `figures/loci-choice-${choice}-orders-${first}-${last}.svg` };
    }),
  );
  return {
    blocks: [
      "## Boundary loci",
      `These are the paper's Figures 1 to 4. A curve holds the q = hλ at which (I − qA)⁻¹U has an eigenvalue of modulus 1, and
the method is stable outside it. No curve enters the left half-plane, and that matrix vanishes as q → ∞, so each method is
L-stable. \`test/method/stability.test.ts\` checks this numerically.`,
      ...figures.map(({ title, path }) => `![${title}](${path})`),
    ],
    files: Object.fromEntries(figures.map(({ path, svg }) => [path, svg])),
  };
}
