import { expect, test } from "vitest";
import { shapesOf } from "../../../src/backends/gpu/code/shapes.js";
import { schemesFor } from "../../../src/method/scheme.js";
import { range } from "../../support/numbers.js";

const PARTS = ["clock", "time", "rhs", "linearise", "solve", "factor"] as const;
const everyPart = (isUnrolled: boolean) =>
  Object.fromEntries(PARTS.map((part) => [part, isUnrolled])) as Parameters<typeof shapesOf>[2];

const variantOf = (precision: "f32" | "df64", order: number) =>
  ({ precision, form: "plain", pivoted: false, schemes: schemesFor(4, order, 2) }) as const;

test.each([
  ["f32", 6, 256],
  ["f32", 8, 128],
  ["df64", 10, 256],
  ["df64", 16, 128],
] as const)(
  "in %s up to order %i, no size of model passes 16 KiB or %i invocations",
  (precision, order, mostInvocations) => {
    const variant = { ...variantOf(precision, order), mostInvocations };
    // As WebGPU counts a variable in workgroup memory.
    const bytesOf = (words: number) => 16 * Math.ceil(words / 4);
    const all = [true, false].flatMap((isUnrolled) =>
      range(1000).map((n) => ({ m: n + 1, ...shapesOf(n + 1, variant, everyPart(isUnrolled)) })),
    );
    const tooLarge = all.filter(({ m, teams, mostStages, sharesX, sharesG }) => {
      const { step } = teams;
      const vector = m * mostStages * step.teams * (precision === "df64" ? 2 : 1);
      const sizes = step.teams * step.crews * step.hands;
      const variables = [sharesX ? vector : 2, sharesG ? vector : 2, sizes, step.teams];
      const bytes = variables.reduce((sum, words) => sum + bytesOf(words), 0);
      const widths = Object.values(teams).map((group) => group.teams * group.crews * group.hands);
      return bytes > 16_384 || Math.max(...widths) > mostInvocations;
    });
    expect(tooLarge).toEqual([]);
  },
);

test.each([
  [66, "f32", 6, true, { teams: 6, crews: 5, hands: 1 }, true],
  [66, "df64", 10, false, { teams: 4, crews: 8, hands: 8 }, true],
  [611, "f32", 6, false, { teams: 1, crews: 5, hands: 51 }, true],
  [611, "df64", 10, false, { teams: 4, crews: 8, hands: 8 }, false],
] as const)("the shape of `step` for %i states in %s", (m, precision, order, unrolls, ...shape) => {
  const { teams, sharesX } = shapesOf(m, variantOf(precision, order), everyPart(unrolls));
  expect([teams.step, sharesX]).toEqual(shape);
});
