import { expect } from "vitest";
import type { ModelSpec, SolveOptions } from "../../src/index.js";
import { onCpu } from "../support/back-ends.js";
import { median, mescd, type Tolerances } from "../support/numbers.js";
import { pageModule } from "../support/page.js";
import type { Solved } from "../support/solved.js";

export const page = pageModule<typeof import("./streaks.page.js")>(
  new URL("./streaks.page.ts", import.meta.url),
);

/** Sixteen steps a round against one: far fewer readbacks, for the same work and digits. */
export async function expectFewerReadbacks(
  spec: ModelSpec,
  options: SolveOptions & Tolerances,
): Promise<void> {
  const { rtol, atol } = options;
  const reference = await onCpu(spec, { ...options, rtol: 1e-11, atol: (atol / rtol) * 1e-11 });
  const digitsOf = ({ members }: Solved) =>
    median(members.map(({ values }, i) => mescd(values, reference.members[i].values, options)));

  const single = await page.counted(spec, options);
  const streaks = await page.counted(spec, { ...options, stepsPerRound: 16 });
  expect(streaks).toMatchObject({ ok: true, precisions: { f64: 0 } });
  expect(streaks.readbacks).toBeLessThanOrEqual(single.readbacks / 4);
  expect(streaks.work.steps).toBeLessThanOrEqual(1.15 * single.work.steps);
  expect(digitsOf(streaks)).toBeGreaterThanOrEqual(digitsOf(single) - 0.3);
}
