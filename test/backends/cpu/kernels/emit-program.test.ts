import { describe, expect, it } from "vitest";
import { compileModel } from "../../../../src/backends/cpu/compile.js";
import { stageOffset } from "../../../../src/backends/cpu/kernels/layout.js";
import { LANES, NUMBER } from "../../../../src/backends/cpu/kernels/sizes.js";
import { statementsOf } from "../../../../src/backends/cpu/kernels/statements.js";
import { instantiateModel } from "../../../../src/backends/cpu/program.js";
import { cutIntoParts } from "../../../../src/backends/cpu/wasm/parts.js";
import { defineModel, systemOf } from "../../../../src/model/system/system.js";
import { range } from "../../../support/numbers.js";

const STAGES = 5;

/** Each pair i < j reacts at the rate yᵢyⱼ, which moves j to i. So every rate is used twice. */
function pairwise(size: number) {
  const others = (i: number) => range(size).filter((j) => j !== i);
  const term = (i: number, j: number) => (i < j ? `+ y${i}*y${j}` : `- y${j}*y${i}`);
  const byState = <T>(value: (i: number) => T) =>
    Object.fromEntries(range(size).map((i) => [`y${i}`, value(i)]));
  const derivatives = byState((i) => ["0", ...others(i).map((j) => term(i, j))].join(" "));
  const slope = (y: number[], i: number) =>
    others(i).reduce((sum, j) => sum + Math.sign(j - i) * y[i] * y[j], 0);
  return { system: systemOf(defineModel({ states: byState(() => 1), derivatives })), slope };
}

describe("a model's kernel", () => {
  it.each([
    { size: 7, inParts: false },
    { size: 45, inParts: true },
  ])("gives each stage its own derivatives, for $size states", async ({ size, inParts }) => {
    const { system, slope } = pairwise(size);
    const work = statementsOf(system.programs.rhs).map((statement) => statement.work);
    expect(cutIntoParts(work).length > 1).toBe(inParts);

    const compiled = await compileModel(system);
    const { layout } = compiled;
    const { memory, exports } = instantiateModel(compiled);
    const numbers = new Float64Array(memory.buffer);
    const at = (region: number, stage: number, i: number) =>
      (region + stageOffset(stage, layout.block)) / NUMBER + LANES * i;
    // Whole numbers, so that the sums are exact.
    const Y = range(STAGES).map((stage) => range(size).map((i) => 1 + 100 * stage + i * i));
    Y.forEach((y, stage) => y.forEach((value, i) => (numbers[at(layout.Y, stage, i)] = value)));
    exports.rhs(layout.Y, layout.timeValues, layout.F, STAGES);

    const F = Y.map((y, stage) => y.map((_, i) => numbers[at(layout.F, stage, i)]));
    expect(F).toEqual(Y.map((y) => y.map((_, i) => slope(y, i))));
  });
});
