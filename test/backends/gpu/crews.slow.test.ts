import { expect, test } from "vitest";
import type { ModelSpec } from "../../../src/index.js";
import { expectRungs } from "../../support/back-ends.js";
import { range, worstError } from "../../support/numbers.js";
import { pageModule } from "../../support/page.js";

const { solveWithin } = pageModule<typeof import("./crews.page.js")>(
  new URL("./crews.page.ts", import.meta.url),
);

const HUBS = 3;
const rateOf = (i: number) => 1 + (i % 7) ** 4;
const phaseOf = (i: number) => (i % 10) / 10;

/**
 * Each state is drawn to its own wave, y = sin(t + φ). A few hubs are coupled to all others both
 * ways, so their rows are long. All couplings vanish on the waves.
 */
function waves(m: number): ModelSpec {
  const names = range(m).map((i) => `y${i}`);
  const gaps = range(m).map((i) => `gap${i}`);
  const byState = <T>(keys: string[], value: (i: number) => T) =>
    Object.fromEntries(keys.map((key, i) => [key, value(i)]));
  const coupled = (i: number) => (i < HUBS ? gaps.slice(HUBS) : gaps.slice(0, HUBS));
  return {
    parameters: { k: 1 },
    states: byState(names, (i) => Math.sin(phaseOf(i))),
    definitions: byState(gaps, (i) => `y${i} - sin(t + ${phaseOf(i)})`),
    derivatives: byState(names, (i) => {
      const pull = `k*${rateOf(i)}*gap${i}*(1 + gap${i}^2)`;
      return `cos(t + ${phaseOf(i)}) - ${pull} + (${coupled(i).join(" + ")})/${m}`;
    }),
    span: [0, 1],
  };
}

test.each([
  { shape: "a tile of members", m: 40, precision: "df64", linearSolver: "sparse" },
  { shape: "a member", m: 420, precision: "f32", linearSolver: "sparse" },
  { shape: "a tile whose X is in a buffer", m: 300, precision: "df64", linearSolver: "sparse" },
  { shape: "a tile of dense matrices", m: 50, precision: "df64", linearSolver: "dense" },
] as const)(
  "a workgroup for $shape is right, and gives the same bits with any number of hands",
  async ({ m, precision, linearSolver }) => {
    const k = [1, 10, 100, 3, 30];
    const tolerance = precision === "f32" ? 1e-4 : 1e-7;
    const options = { precision, linearSolver, rtol: tolerance, atol: tolerance, audit: false };
    const exact = k.flatMap(() => range(m).map((i) => Math.sin(1 + phaseOf(i))));

    const wide = await solveWithin(256, waves(m), { ...options, members: { k } });
    expectRungs(wide, precision);
    expect(wide.failed).toHaveLength(0);
    expect(wide.widest).toBeGreaterThan(128);
    expect(worstError(wide.values, exact)).toBeLessThan(10 * tolerance);

    // A device in compatibility mode allows 128. With 32 there are hardly any crews.
    for (const invocations of [128, 32]) {
      const narrow = await solveWithin(invocations, waves(m), { ...options, members: { k } });
      expect(narrow.widest).toBeLessThanOrEqual(invocations);
      expect([narrow.values, narrow.members]).toEqual([wide.values, wide.members]);
    }
  },
);
