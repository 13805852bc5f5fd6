import fc from "fast-check";
import { expect, test } from "vitest";
import { couplingsOf } from "../../../src/model/expressions/couplings.js";
import { systemFor } from "../evaluate.js";

/** Enough for two blocks of columns. The expressions use states at the ends of each. */
const STATES = Array.from({ length: 40 }, (_, i) => `y${i}`);

/** Mostly linear, and rich in derivatives that cancel, vanish or underflow. */
const FORMS = [
  ...["A + B", "A - B", "A - A", "A + B - A", "-A", "2*A - B", "A/2 - 0.5*B", "A/49*49 - A"],
  ...["0*A", "1e-200*(1e-200*A)", "A/(1/0)", "A/0", "0^A", "0/A", "k*A", "A*B", "A/B", "A^k"],
  ...["min(A, B)", "max(A, A + 1) - A", "t > 1 ? A : B", "(A > 0 ? B : B + 1) - B"],
  ...["floor(A) + B", "abs(A)", "exp(A)", "sqrt(A)"],
];

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3, depthSize: "large" },
    fc.constantFrom("y0", "y31", "y32", "y0", "y31", "y32", "held", "t", "k", "0", "1"),
    {
      weight: 5,
      arbitrary: fc
        .tuple(fc.constantFrom(...FORMS), tie("expression"), tie("expression"))
        .map(([form, a, b]) => form.replace(/[AB]/g, (slot) => `(${slot === "A" ? a : b})`)),
    },
  ),
}));

test("the couplings are the Jacobian's entries off the diagonal, and cost no node", () => {
  const property = fc.property(expression, expression, expression, (f, g, h) => {
    const system = systemFor({
      parameters: { k: 2 },
      states: Object.fromEntries(STATES.map((name) => [name, 1])),
      definitions: { held: "y0 + y1" },
      fixedInJacobian: ["held"],
      derivatives: { y0: f, y5: g, y32: h, y39: `(${f}) - (${g})` },
      reactions: [],
    });
    const { graph } = system.equations;
    const { rhs } = system.guarded;
    const nodes = graph.size;
    const couplings = couplingsOf(rhs);
    expect(graph.size).toBe(nodes);
    const found = STATES.flatMap((_, column) =>
      couplings.rowsIn(column).map((row) => [row, column]),
    );
    const entries = system.jacobian.filter(({ row, column }) => row !== column);
    expect(found).toEqual(entries.map(({ row, column }) => [row, column]));
  });
  fc.assert(property, { seed: 6, numRuns: 1000 });
});
