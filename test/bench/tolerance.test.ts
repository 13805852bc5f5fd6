import { expect, test } from "vitest";
import type { TimedSolver } from "../../bench/equal-digits/solvers.js";
import { loosestTolerance } from "../../bench/equal-digits/tolerance.js";

test.for([0.5, 2])(
  "a solver with %s digits a decade gets the loosest tolerance that reaches the target",
  async (slope) => {
    const solver: TimedSolver = {
      name: "ideal",
      run: async (rtol, members) => ({
        members,
        seconds: 1,
        ok: true,
        values: Float64Array.of(-slope * Math.log10(rtol)),
      }),
    };
    const { rtol } = await loosestTolerance(
      solver,
      3.99,
      ([median]) => ({ median, worst: median }),
      1,
    );
    expect(-Math.log10(rtol)).toBeCloseTo(4 / slope);
  },
);
