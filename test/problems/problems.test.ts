import { describe, expect, test } from "vitest";
import { problems, type ProblemName } from "../../src/problems/index.js";
import { BACK_ENDS, onCpu } from "../support/back-ends.js";
import { emep, emepDigits, emepMembers } from "../support/emep.js";
import { published, robertson } from "../support/models.js";
import { median, mescd, slope } from "../support/numbers.js";

/** From CVODE at rtol 1e-13. */
const ROBERTSON_AT_1E5 = [1.786592114e-2, 7.274751468e-8, 9.821340061e-1];

describe.each(BACK_ENDS)("at rtol 1e-4 on the %s", (_, solve) => {
  test.each([
    ["pollution", 3, "f32"],
    ["van-der-pol", 2, "gpu"],
  ] as const)("%s has %i digits", async (name, digits, rung) => {
    const { spec, reference, tolerances } = published(name, 1e-4);
    expect(
      mescd((await solve(spec, tolerances, rung)).values, reference, tolerances),
    ).toBeGreaterThanOrEqual(digits);
  });

  test("Robertson to 1e5 has 3 digits", async () => {
    const tolerances = { rtol: 1e-4, atol: 1e-10 };
    expect(
      mescd(
        (await solve(robertson, { span: [0, 1e5], ...tolerances })).values,
        ROBERTSON_AT_1E5,
        tolerances,
      ),
    ).toBeGreaterThanOrEqual(3);
  });
});

test("the 64 EMEP members on the CPU at rtol 1e-7", async ({ annotate }) => {
  const digits = emepDigits(await onCpu(emep, { rtol: 1e-7, members: emepMembers() }), 1e-7);
  await annotate(
    `mescd: worst ${Math.min(...digits).toFixed(2)}, median ${median(digits).toFixed(2)}`,
  );
  expect(Math.min(...digits)).toBeGreaterThanOrEqual(5.5);
  expect(median(digits)).toBeGreaterThanOrEqual(6.5);
});

const ACCUMULATES_ERROR: readonly ProblemName[] = ["beam", "ring-modulator"];

test.for(Object.keys(problems) as ProblemName[])(
  "%s gains digits as the tolerance tightens",
  async (name, { annotate }) => {
    const asked = [3, 4, 5, 6, 7, 8, 9, 10];
    const digits: number[] = [];
    for (const power of asked) {
      const { spec, reference, tolerances } = published(name, 10 ** -power);
      digits.push(mescd((await onCpu(spec, tolerances)).values, reference, tolerances));
    }
    await annotate(
      `mescd ${digits.map((count) => count.toFixed(1)).join(" ")}; ${slope(asked, digits).toFixed(2)} a decade`,
    );
    digits.forEach((count, i) =>
      expect
        .soft(count, `rtol 1e-${asked[i]}`)
        .toBeGreaterThanOrEqual(asked[i] - (ACCUMULATES_ERROR.includes(name) ? 3 : 2)),
    );
    expect(slope(asked, digits)).toBeGreaterThanOrEqual(0.6);
  },
);
