import { describe, expect, test } from "vitest";
import { BACK_ENDS, onCpu } from "../support/back-ends.js";
import { expectExact, model, type Case } from "../support/closed-forms.js";

const drain = model({ G: 1, C: 0, U: 0 }, { G: "-G", C: "G - 5*C^a", U: "5*C^a" }, 40, {
  parameters: { a: 0.5 },
});

describe.each(BACK_ENDS)("on the %s", (_, solve) => {
  test("a state that decays to zero under a fractional power finishes", async () => {
    const a = [0.1, 0.3, 0.5, 0.9, 1.5];
    const { members } = await solve(drain, { members: { a }, audit: false }, "gpu");
    for (const { status, values, steps } of members) {
      expect([status, steps < 400]).toEqual(["ok", true]);
      expect(values[0] + values[1] + values[2]).toBeCloseTo(1, 5);
      expect(values[2]).toBeCloseTo(1, 3);
    }
  });
});

test.each<Case>([
  ["a tank that empties", model({ h: 1, q: 0 }, { h: "-sqrt(h)", q: "sqrt(h)" }, 10), 1],
  ["one that fills again", model({ h: 1 }, { h: "(t > 5 ? 0.3 : 0) - sqrt(h)" }, 20), 0.09],
  ["two that level out", model({ a: 2, b: 0 }, { a: "-sqrt(a - b)", b: "sqrt(a - b)" }, 10), 1],
  ["a harvest that ends a stock", model({ x: 1 }, { x: "x > 0 ? x*(1 - x) - 0.3 : 0" }, 30), 0],
  [
    "the same with nonNegative",
    model({ x: 1 }, { x: "x*(1 - x) - 0.3" }, 30, { nonNegative: true }),
    0,
  ],
  [
    "a grain that dissolves",
    model({ m: 1, C: 0 }, { m: "-m^0.7*(2 - C)", C: "m^0.7*(2 - C)" }, 20),
    1,
  ],
  ["a drop that grows and dries", model({ m: 1 }, { m: "(1 - t)*m^(1/3)" }, 10), 0],
  [
    "a vessel that drains",
    model({ V: 1, m: 1 }, { V: "V > 0 ? -0.2 : 0", m: "V > 0 ? -0.2*m/V : 0" }, 10),
    0,
  ],
  ["a conversion that completes", model({ x: 0 }, { x: "(1 - x)^0.3" }, 10), 1],
  [
    "a negative base with a whole exponent",
    model({ y: -1, z: 0 }, { y: 0, z: "y^n" }, 2, { parameters: { n: 3 } }),
    -2,
  ],
  [
    "a root in a branch that is not taken",
    model({ y: 1, z: 0 }, { y: -1, z: "y > 0 ? sqrt(y) : 0" }, 2),
    2 / 3,
  ],
  [
    "a divisor whose zero is no pole",
    model({ y: -3, z: 0 }, { y: 1, z: "(1 - y^3)/(1 - y)" }, 6),
    24,
  ],
  ["poles that cancel", model({ y: -3, z: 0 }, { y: 1, z: "1/y - 1/(exp(y) - 1)" }, 6), 3],
  [
    "a barrier that becomes infinite",
    model({ S: 1, z: 1 }, { S: "1 - S", z: "exp(-1/log(S)^2) - z" }, 1),
    Math.exp(-1),
  ],
  ["a sign written as a quotient", model({ y: -1, z: 0 }, { y: 1, z: "abs(y)/y" }, 3), 1],
  [
    "a share of a total that dies out",
    model({ x: 1, y: 1 }, { x: "-x*y/(x + y) - x", y: "x*y/(x + y) - 2*y" }, 300),
    0,
  ],
  // The ratio z = x/y obeys z' = 1 − 2z.
  [
    "a ratio of states that decay",
    model({ x: 1, y: 1 }, { x: "-x", y: "y*(1 - y/x)" }, 100),
    2 * Math.exp(-100),
  ],
])("%s finishes", async (...one) => {
  await expectExact(one);
});

test("an output may take the root that the equations take", async () => {
  const tank = model({ h: 1 }, { h: "-sqrt(h)" }, 10);
  const { ok, values } = await onCpu(tank, {
    outputs: { flow: "sqrt(h)" },
    saveAt: [1, 2.5, 3, 10],
    audit: false,
  });
  expect([ok, ...values]).toEqual([true, ...[0.5, 0, 0, 0].map((flow) => expect.closeTo(flow, 3))]);
});

test("a base that the equations drive below zero fails there, by name", async () => {
  const { members } = await onCpu(model({ y: 1, z: 0 }, { y: -1, z: "sqrt(y)" }, 2));
  expect(members[0]).toMatchObject({ status: "not-finite", timeReached: expect.closeTo(1, 4) });
  expect(members[0].message).toContain('"sqrt(y)" in derivatives.z');
});

test.each([
  ["1e-15/y", undefined],
  ["1e-15/y^2", undefined],
  ["1e-15*tan(y + pi/2)", undefined],
  ["1/y", 0.3],
])("the pole of %s is not crossed, with a fixed step of %s", async (z, fixedStep) => {
  const spec = model({ y: 1, z: 1 }, { y: -1, z }, 2);
  const [member] = (await onCpu(spec, { fixedStep, audit: false })).members;
  expect(member.status).toBe("step-too-small");
  expect(member.timeReached).toBeLessThanOrEqual(1 + 1e-12);
  expect(member.timeReached).toBeGreaterThan(0.8);
});
