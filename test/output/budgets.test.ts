import { describe, expect, it } from "vitest";
import { defineModel, solve, withFactors } from "../../src/node/index.js";
import { worstError } from "../support/numbers.js";
import { PLACES } from "../support/places.js";

const { exp } = Math;

/** A = 4/3 + 2/3 exp(−3t): it is emitted, and is lost in three ways. */
const box = {
  parameters: { emission: 4 },
  states: { A: 2, B: 0 },
  derivatives: { A: "emission - 0.5*A" },
  reactions: [
    { name: "light", rate: "A", change: { A: -1, B: 2 } },
    { name: "light", rate: "0.5*A", change: { A: -1 } },
    { rate: "A", change: { A: -1, B: 0.25 } },
  ],
  span: [0, 1],
};
const valueAt = (t: number): number => 4 / 3 + (2 / 3) * exp(-3 * t);
const integralTo = (t: number): number => (4 / 3) * t + (2 / 9) * (1 - exp(-3 * t));

describe.each(PLACES)("budgets on the %s", (_, place) => {
  it("give rates, production, loss and their integrals at each saved time", async () => {
    const saveAt = [0, 0.3, 1];
    const outputs = {
      shared: "rate(light)",
      byPosition: "rate(R3)",
      made: "production(A)",
      lost: "loss(A)",
      yields: "production(B) + loss(B)",
      spent: "integral(rate(R3))",
      closure: "A + integral(loss(A)) - integral(production(A))",
    };
    const expected = saveAt.flatMap((t) => {
      const A = valueAt(t);
      return [1.5 * A, A, 4, 3 * A, 2.25 * A, integralTo(t), 2];
    });
    const [{ values, ok }] = await place.runs(box, { rtol: 1e-5 }, { saveAt, outputs });
    expect(ok).toBe(true);
    expect(worstError(values, expected)).toBeLessThan(1e-4);
  });
});

const cpu = { backend: "cpu", rtol: 1e-9 } as const;

it("counts a reversible reaction, or a signed term, on the side where it acts", async () => {
  const model = defineModel({
    states: { A: 1, B: 3, C: -2 },
    derivatives: { B: "C" },
    reactions: [{ rate: "2*(A - B)", change: { A: -1, B: 1 } }],
    span: [0, 1],
  });
  const outputs = { a: "production(A)", b: "loss(A)", c: "production(B)", d: "loss(B)" };
  const { values } = await solve(model, { ...cpu, saveAt: [0], outputs });
  expect([...values]).toEqual([4, 0, 0, 6]);
});

it("includes a reaction's multiplier in its rate", async () => {
  const model = defineModel(withFactors(box, ["R3_factor"]));
  const options = { ...cpu, saveAt: [0], set: { R3_factor: 5 }, outputs: { r: "rate(R3)" } };
  expect((await solve(model, options)).values[0]).toBe(10);
});

it("gives an integral the sign of its run's direction", async () => {
  const options = { ...cpu, span: [0, -0.5], outputs: { sum: "integral(A)" } };
  expect((await solve(defineModel(box), options)).values[0]).toBeCloseTo(integralTo(-0.5), 7);
});

it("lets a model's own function keep the name of one of these", async () => {
  const model = defineModel({ ...box, functions: { "rate(x)": "10*x", "integral(x)": "x + 1" } });
  const options = { ...cpu, saveAt: [0], outputs: { own: "integral(rate(A))" } };
  expect((await solve(model, options)).values[0]).toBe(21);
});

it.each([
  ["rate(lihgt)", /no reaction is named "lihgt".*Did you mean "light"/],
  ["rate(R1)", /no reaction is named "R1"/],
  ["loss(emission)", /no state is named "emission"/],
  ["max(integral(A))", /cannot hold another statistic/],
  ["integral(A, B)", /integral takes 1 argument/],
])("refuses the output %s", async (text, message) => {
  await expect(solve(defineModel(box), { outputs: { x: text } })).rejects.toThrow(message);
});
