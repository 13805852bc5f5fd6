import { expect, test } from "vitest";
import type { ProblemName } from "../../src/problems/index.js";
import { onCpu, onGpu } from "../support/back-ends.js";
import { published } from "../support/models.js";
import { mescd } from "../support/numbers.js";

/**
 * Over the whole span, against the published solution; or up to `end`, against a much tighter run.
 */
export function testAgainstCpu(name: ProblemName, end?: number): void {
  test(`${name} to ${end ?? "its end"} stays on f32 at rtol 1e-4, within 0.7 digits of the CPU`, async ({
    annotate,
  }) => {
    const { spec, reference, tolerances } = published(name, 1e-4);
    const span = end === undefined ? spec.span : [0, end];
    const exact =
      end === undefined
        ? reference
        : (await onCpu(spec, { span, rtol: 1e-10, atol: 1e-10 })).values;
    const runs = [
      await onCpu(spec, { span, ...tolerances }),
      await onGpu(spec, { span, ...tolerances, audit: false }, "f32"),
    ];
    const [cpu, gpu] = runs.map(({ values }) => mescd(values, exact, tolerances));
    await annotate(
      `mescd ${gpu.toFixed(2)} in ${runs[1].work.steps} steps, and on the CPU ${cpu.toFixed(2)} in ${runs[0].work.steps}`,
    );
    expect(gpu).toBeGreaterThanOrEqual(cpu - 0.7);
  });
}
