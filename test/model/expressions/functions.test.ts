import { describe, expect, test } from "vitest";
import { defineModel, type ModelSpec } from "../../../src/index.js";
import { BACK_ENDS, onCpu, onGpu } from "../../support/back-ends.js";

const valueOf = async (text: string, more: Partial<ModelSpec> = {}) =>
  (
    await onCpu(
      { states: { y: 0 }, derivatives: { y: 0 }, span: [0, 1], ...more },
      { outputs: { text } },
    )
  ).values[0];

const POINTS = [-0.93, -0.3, -1e-9, 1e-13, 0.2, 0.77];
const SMOOTH = ["expm1", "log1p", "asin", "acos", "sinh", "cosh"] as const;

describe("a built-in function", () => {
  test.each(SMOOTH)("%s agrees with Math's, near zero too", async (name) => {
    for (const x of POINTS)
      expect((await valueOf(`${name}(${x})`)) / Math[name](x)).toBeCloseTo(1, 14);
  });

  test("atan2 agrees with Math's all round", async () => {
    for (const y of [-3, -1, 0, 1e-200, 2])
      for (const x of [-2, -1e-3, 0, 1e-200, 5])
        expect(await valueOf(`atan2(${y}, ${x})`)).toBeCloseTo(Math.atan2(y, x), 14);
  });

  test.each([
    ["mod(7, 3)", 1],
    ["mod(-1, 24)", 23],
    ["sign(-2) + 10*sign(0) + 100*sign(3)", 99],
    ["ceil(-1.5) + 10*ceil(2) + 100*ceil(0.1)", 119],
    ["round(2.5) + 10*round(-2.5) + 100*round(0.4)", -27],
    ["asin(1) + acos(-1) + acos(1)", 1.5 * Math.PI],
  ])("%s is %d", async (text, value) => expect(await valueOf(text)).toBeCloseTo(value, 14));

  // At an equinox and the solstices of 2026, and where the sun is 16.4 minutes ahead of the clock.
  test.each([
    ["12*3600, 90, 0, 172", 90 - 23.44],
    ["12*3600, -90, 0, 355", 90 - 23.44],
    ["14.77*3600, 90, 0, 79", 90],
    ["(12 - 16.4/60 - 6)*3600, -15.1, 90, 307", 0],
    ["(12 - 16.4/60 + 6)*3600, 0, 0, 307", 90],
  ])("solarZenith(%s) is %d degrees", async (args, degrees) => {
    expect(Math.abs((await valueOf(`solarZenith(${args})*180/pi`)) - degrees)).toBeLessThan(0.1);
  });

  // Each state integrates the function of x = t − 0.9 from −0.9 to 0.8.
  const INTEGRALS: Record<string, (x: number) => number> = {
    "expm1(x)": (x) => Math.exp(x) - x,
    "log1p(x)": (x) => (1 + x) * Math.log1p(x) - x,
    "asin(x)": (x) => x * Math.asin(x) + Math.sqrt(1 - x * x),
    "acos(x)": (x) => x * Math.acos(x) - Math.sqrt(1 - x * x),
    "sinh(x)": Math.cosh,
    "cosh(x)": Math.sinh,
    "atan2(0.5, x)": (x) => x * Math.atan2(0.5, x) + 0.25 * Math.log(x * x + 0.25),
    "sign(x)": Math.abs,
    "ceil(x)": (x) => Math.max(x, 0),
    "round(x)": (x) => Math.max(Math.abs(x), 0.5),
    "mod(x, 1)": (x) => (x * x) / 2 + Math.min(x, 0),
  };
  const texts = Object.keys(INTEGRALS);
  const model: ModelSpec = {
    states: { x: -0.9, ...Object.fromEntries(texts.map((_, i) => [`y${i}`, 1])) },
    derivatives: { x: 1, ...Object.fromEntries(texts.map((text, i) => [`y${i}`, text])) },
    span: [0, 1.7],
  };
  const exact = Object.values(INTEGRALS).map((F) => 1 + F(0.8) - F(-0.9));
  const within = (digits: number) => [0.8, ...exact].map((value) => expect.closeTo(value, digits));

  test.each(BACK_ENDS)("is integrated on the %s", async (_, solve) => {
    expect([...(await solve(model)).values]).toEqual(within(3));
  });

  test("is integrated in paired f32", async () => {
    expect([...(await onGpu(model, { rtol: 1e-9 }, "df64")).values]).toEqual(within(8));
  });

  test("is repaired where it vanishes below the line", async () => {
    expect(await valueOf("y/expm1(y) + y/log1p(y) + sinh(y)/y")).toBe(3);
  });
});

describe("a model's function", () => {
  test("uses its arguments, the model's names and other functions, in any order", async () => {
    const more = {
      parameters: { K: 100, n: 2, sign: -1 },
      definitions: { half: "hill(3, 3)" },
      functions: { "scaled(x)": "half*x*sign", "hill(x, K)": "x^n/(K^n + x^n)", "one()": 1 },
    };
    expect(await valueOf("scaled(8) + sign(sign) + one()", more)).toBe(-4);
  });

  test("hides a built-in one of its name, but not within the others", async () => {
    expect(await valueOf("floor(1) + ceil(1.5)", { functions: { "floor(x)": 40 } })).toBe(42);
  });

  test("is written out once for equal arguments, however often it is called", async () => {
    const functions = { "f0(x)": "x" };
    for (let n = 1; n <= 40; n++) functions[`f${n}(x)`] = `f${n - 1}(x) + f${n - 1}(x)`;
    expect(await valueOf("f40(1)", { functions })).toBe(2 ** 40);
  });
});

test.each<[object, RegExp]>([
  [{ functions: { "f(x)": "x + z" } }, /^functions.f\(x\): unknown name "z"/],
  [{ functions: { f: "1" } }, /^functions.f: must be a name with its arguments/],
  [{ functions: { "f(x, x)": "x" } }, /"x" twice/],
  [{ functions: { "f(x)": "g(x)", "g(x)": "f(x)" } }, /cycle: f\(\) -> g\(\) -> f\(\)/],
  [
    { functions: { "f(x)": "x" }, derivatives: { y: "f(1, 2)" } },
    /^derivatives.y: f takes 1 argument/,
  ],
  [{ functions: { "f(x)": "x" }, derivatives: { y: "f" } }, /It is a function/],
  [
    { functions: { "f(x)": "x" }, tables: { f: { x: [0, 1], y: [0, 1] } } },
    /^tables.f: has the same name/,
  ],
  [{ tables: { f: { x: [0, 1, 1], y: [0, 1, 2] } } }, /^tables.f.x\[2\]: must rise/],
  [{ tables: { f: { x: [0, 1], y: [0] } } }, /^tables.f: x has 2 values, but y has 1/],
  [
    { tables: { f: { x: [0, 1], y: [0, 1], outside: "wrap" } } },
    /^tables.f.outside: must be one of/,
  ],
  [{ tables: { f: { file: "a.csv", x: "t", y: "T" } } }, /^tables.f.file: only the command/],
  [{ tables: { f: { x: [0, 1], y: [0, 1] } }, states: { y: "f(2)" } }, /^states.y: 2 is outside/],
  [{ events: [{ set: { y: 1 } }] }, /^events\[0\]: needs a condition/],
  [{ events: [{ when: "y > 1", at: 1 }] }, /^events\[0\]: has both/],
  [{ events: [{ at: 1, set: { Y: 1 } }] }, /^events\[0\].set: "Y" is not a state or a parameter/],
  [{ events: [{ at: [1, "y"] }] }, /^events\[0\].at\[1\]: a time may use parameters/],
  [{ events: [{ every: 0 }] }, /^events\[0\].every: must be positive/],
  [{ events: [{ when: "y == 1" }] }, /^events\[0\].when: must compare/],
  [{ events: [{ when: "t == 1" }] }, /^events\[0\].when: must compare/],
  [{ events: [{ when: "y" }] }, /^events\[0\].when: must compare/],
  [
    {
      events: [
        { name: "a", at: 1 },
        { name: "a", at: 2 },
      ],
    },
    /^events\[1\].name/,
  ],
])("the fault in %j names its place", (keys, message) => {
  expect(() => defineModel({ states: { y: 0 }, derivatives: { y: 1 }, ...keys })).toThrow(message);
});
