import { paragraph } from "../../scripts/pages/markdown.js";
import { renderChart, type Chart } from "../../scripts/pages/plot.js";
import { Budget } from "../../src/bench/budget.js";
import * as courses from "../equal-digits/courses.js";
import { LOOSEST, MOST_BEHIND, curvesOf, type Curve } from "../equal-digits/curves.js";
import type { Section } from "../harness/section.js";

interface Diagram {
  readonly title: string;
  readonly floor: number;
  readonly curves: readonly Curve[];
}

const FEWEST_DIGITS = 2;
const MOST_DIGITS = { full: 10, quick: 4 };
/** Points so far outside those digits are still drawn, so that a line reaches the ends. */
const MARGIN = 0.75;

function chartOf({ title, floor, curves }: Diagram): Chart {
  const [fewest, most] = [FEWEST_DIGITS - MARGIN, MOST_DIGITS.full + MARGIN];
  return {
    title: `${title}, with atol = ${floor.toExponential().replace("+", "")} rtol`,
    x: { label: "Median digits", domain: [fewest, most] },
    y: { label: "Seconds a member", log: true },
    series: curves.map(({ name, points }) => ({
      label: name,
      dots: true,
      points: points
        .filter(([digits]) => digits >= fewest && digits <= most)
        .map(([digits, milliseconds]) => [digits, milliseconds / 1000]),
    })),
  };
}

export const curves: Section<readonly Diagram[]> = {
  name: "curves",
  title: "Time against digits",
  seconds: 60,

  async measure(context, budget) {
    const { quick, mechanisms } = context;
    context.cvode();
    const all = quick ? [courses.pollution] : [courses.robertson, courses.pollution, courses.emep];
    if (mechanisms !== undefined && !quick) {
      all.push(await courses.mechanism(mechanisms, "saprc99"));
      all.push(await courses.mechanism(mechanisms, "mcm_isoprene"));
    }
    const mostDigits = MOST_DIGITS[quick ? "quick" : "full"];
    // Fixed first, so that a slow model takes no time from a later one.
    const seconds = budget.left / all.length;
    const diagrams = [];
    for (const course of all) {
      const { title, floor } = course;
      diagrams.push({
        title,
        floor,
        curves: await curvesOf(course, mostDigits, new Budget(seconds)),
      });
    }
    return diagrams;
  },

  present(diagrams) {
    const charts = diagrams.map(
      (diagram) => [`figures/time-${diagram.title.toLowerCase()}.svg`, chartOf(diagram)] as const,
    );
    return {
      blocks: [
        paragraph(`The same three solvers, on one core. Each dot is one rtol, from ${LOOSEST} down in
          halves of a decade. A tolerance at which a member fails has no dot, and a peer's curve ends
          once it takes ${MOST_BEHIND} times as long as blendode. Lower is faster. Each dot has at
          most three timed turns, so a lone spike may be noise.`),
        ...charts.map(([path, { title }]) => `![${title}](${path})`),
      ],
      files: Object.fromEntries(charts.map(([path, chart]) => [path, renderChart(chart)])),
    };
  },
};
