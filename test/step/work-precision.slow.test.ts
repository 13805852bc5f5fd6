import { describe, expect, test } from "vitest";
import { curvesOf, LOOSEST, PAPER_PROBLEMS, TIGHTEST } from "../../scripts/paper/work/curves.js";
import { costRatio } from "../../scripts/paper/work/fit.js";

/** The most that auto may cost, as a multiple of the cheapest fixed order and of BiMD. */
const COST_LIMITS = { fixed: 1.3, bimd: 1.5 };

describe("at equal digits, auto costs little more than the best fixed order and BiMD", () => {
  test.for(PAPER_PROBLEMS)("on $title", async (problem) => {
    const { auto, fixed, bimd } = await curvesOf(problem);
    // A failed run leaves no sample, and would narrow the comparison unnoticed.
    for (let asked = LOOSEST; asked <= TIGHTEST; asked++)
      expect(auto.map((sample) => sample.asked)).toContain(asked);
    const rivals = { fixed: fixed.map(({ samples }) => samples), bimd: [bimd] };
    for (const rival of ["fixed", "bimd"] as const) {
      const { mean, worst, worstAt } = costRatio(auto, rivals[rival]);
      expect.soft(mean, `over ${rival}, on average`).toBeLessThanOrEqual(COST_LIMITS[rival]);
      expect
        .soft(worst, `over ${rival}, at ${worstAt.toFixed(1)} digits`)
        .toBeLessThanOrEqual(COST_LIMITS[rival]);
    }
  });
});
