import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluatorOf, programFor } from "../../../src/model/expressions/program.js";
import { roundingOf } from "../../../src/model/expressions/rounding.js";
import type { ModelSpec } from "../../../src/model/spec.js";
import { jacobianAt, slopes, systemFor } from "../evaluate.js";

/** Each form keeps its arguments inside its domain. */
const FORMS = [
  ...[
    "A + B",
    "A - B",
    "A*B",
    "-A",
    "A/(2 + B^2)",
    "A + A",
    "A - A*B",
    "A^3",
    "(1 + A^2)^-1.5",
    "(2 + sin(A))^cos(B)",
    "A*k/2*B",
  ],
  ...[
    "exp(sin(A))",
    "log(1 + A^2)",
    "log10(2 + cos(A))",
    "sqrt(1 + A^2)",
    "tan(tanh(A))",
    "atan(A)",
  ],
  ...["abs(A)", "min(A, B)", "max(A, B)", "A > 0.3 ? B : A", "floor(A)*B"],
];

const { expression } = fc.letrec<{ expression: string }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3, depthSize: "large" },
    fc.constantFrom("x", "y", "x", "y", "t", "k", "0.7", "1", "-1"),
    {
      weight: 5,
      arbitrary: fc
        .tuple(fc.constantFrom(...FORMS), tie("expression"), tie("expression"))
        .map(([form, a, b]) => form.replace(/[AB]/g, (slot) => `(${slot === "A" ? a : b})`)),
    },
  ),
}));

test("the Jacobian agrees with differences, and is zero where it has no entry", () => {
  const h = 1e-6;
  const coordinate = fc
    .noBias(fc.integer({ min: -1000, max: 1000 }))
    .map((n) => n / 777 + 1e-4 * Math.E);
  let compared = 0;
  const property = fc.property(expression, expression, coordinate, coordinate, (f, g, x, y) => {
    // The shared part is also a derivative by itself, which a sum must not overwrite.
    const spec = {
      parameters: { k: 1.3 },
      states: { x, y },
      definitions: { f },
      derivatives: { x: "f", y: `f + (${g})` },
    };
    const jacobian = jacobianAt(spec, { t: 0.4 });
    for (const column of ["x", "y"] as const) {
      const [below, here, above] = [-h, 0, h].map((shift) =>
        slopes(spec, { t: 0.4, at: { [column]: spec.states[column] + shift } }),
      );
      for (const row of ["x", "y"]) {
        const [left, right] = [(here[row] - below[row]) / h, (above[row] - here[row]) / h];
        const tolerance = 1e-4 * (1 + Math.abs(left) + Math.abs(here[row]));
        // At a kink the two sides differ, and either will do.
        if (Math.abs(left - right) > tolerance) continue;
        expect(Math.abs((jacobian[`${row}/${column}`] ?? 0) - (left + right) / 2)).toBeLessThan(
          tolerance,
        );
        compared++;
      }
    }
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
  expect(compared).toBeGreaterThan(1100);
});

test.each(["sqrt(x)", "x^1.5", "x^k", "k^x*x^0.3", "abs(x)"])(
  "the derivative of %s is finite at zero",
  (text) => {
    expect(
      jacobianAt({ parameters: { k: 0.5 }, states: { x: 0 }, derivatives: { x: text } })["x/x"],
    ).toSatisfy(Number.isFinite);
  },
);

const pool: ModelSpec = {
  states: { a: 2, b: 3, c: 5 },
  definitions: { sum: "a + b", alone: "c" },
  derivatives: { a: "a + b", b: "alone*c", c: "sum*c" },
};
const held: ModelSpec = { ...pool, fixedInJacobian: ["sum", "alone"] };

test("a definition that is fixed in the Jacobian loses its entries, and the same expression elsewhere keeps them", () => {
  expect(jacobianAt(pool)).toEqual({ "a/a": 1, "a/b": 1, "b/c": 10, "c/a": 5, "c/b": 5, "c/c": 5 });
  expect(jacobianAt(held)).toEqual({ "a/a": 1, "a/b": 1, "b/c": 5, "c/c": 5 });
  expect(slopes(held, { at: { a: 7 } })).toEqual({ a: 10, b: 25, c: 50 });
});

test("the rounding analysis sees cancellation inside a definition that is fixed in the Jacobian", () => {
  const { graph, rhs } = systemFor({
    ...held,
    definitions: { sum: "3*a - 5*b", alone: "c" },
  }).equations;
  const evaluate = evaluatorOf(programFor(roundingOf(graph, rhs)));
  // The error is linear in the random factors, so its worst case adds up what each does alone.
  const errors = Array.from({ length: 64 }, (_, n) => {
    const sample = new Float64Array(3);
    evaluate(
      0,
      [5e6, 3e6, 1, ...Array.from({ length: 64 }, (_, i) => Number(i === n))],
      [],
      sample,
    );
    return Math.abs(sample[2]);
  });
  expect(errors.reduce((sum, error) => sum + error)).toBeGreaterThanOrEqual(3e7);
});
