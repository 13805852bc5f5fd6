import fc from "fast-check";
import { expect, test } from "vitest";
import { defineModel, solve, type ModelSpec } from "../../../src/node/index.js";
import { LIMITS } from "../../../src/model/limits.js";
import { damaged } from "../../io/text-forms.js";
import { faultOf, slopes, systemFor } from "../evaluate.js";

const modelOf = (text: string): ModelSpec => ({
  parameters: { rate: 3 },
  states: { x: 2 },
  derivatives: { x: text },
});
const messageFor = (spec: unknown): string | undefined =>
  faultOf(() => defineModel(spec as ModelSpec))?.message;

test.each([
  ["1 + x*rate", 7],
  ["12/x/rate", 2],
  ["12/x*rate", 18],
  ["x/4/rate*6", 1],
  ["10 - x - rate", 5],
  ["-x^2", -4],
  ["(-x)^2", 4],
  ["x^-2", 0.25],
  ["x^rate^2", 512],
  ["x**rate*2", 16],
  ["2^-x^2", 1 / 16],
  ["(-x)^3", -8],
  ["x - -x", 4],
  ["1 + 1 < x + 1", 1],
  ["x >= 2 && x <= 2 && x == 2 && x != 3", 1],
  ["1 || 0 && 0", 1],
  ["rate && x", 1],
  ["!x + 1", 1],
  ["!!x", 1],
  ["0 ? 1 : x > 5 ? 2 : 3", 3],
  ["x ? 1 : 2 + 10", 1],
  ["min(5, x, rate) + max(1, rate, x)", 5],
  ["floor(-x/rate) + abs(-x)", 1],
  ["cos(pi) + t", 6],
  [".5 + 5. + 1e1 + 2.5E-1", 15.75],
])("%s is %d", (text, value) => {
  expect(slopes(modelOf(text), { t: 7 }).x).toBeCloseTo(value, 13);
});

test("a product's constants are folded together, wherever they stand in it", () => {
  const { constants } = systemFor({
    parameters: { air: 1e19 },
    states: { x: 1 },
    derivatives: { x: "x*1e-54*x*air^2" },
  }).programs;
  expect(constants.count).toBe(1);
});

test.each([
  ["rat*x", /^derivatives\.x: unknown name "rat" at character 1 .* Did you mean "rate"\?$/],
  ["x + * 2", /expected a number, a name or "\(" but found "\*" at character 5/],
  ["(x + 1", /expected "\)" but found the end/],
  ["2 x", /expected an operator but found "x" at character 3/],
  ["x = 1", /unexpected "=" at character 3/],
  ["", /found the end at character 1/],
  ["x ? 1", /expected ":"/],
  ["0 < x < 1", /cannot be chained at character 7/],
  ["ln(x)", /unknown function "ln"/],
  ["pow(x)", /pow takes 2 arguments, but has 1/],
  ["1e999", /too large/],
  ["constructor", /unknown name/],
  ["toString(x)", /unknown function/],
])("%j is refused", (text, message) => {
  expect(messageFor(modelOf(text))).toMatch(message);
});

test.each<[object, RegExp]>([
  [{ definitions: { a: "b", b: "c + 1", c: "2*b" } }, /^definitions\.b: .* cycle: b -> c -> b\.$/],
  [{ definitions: { unused: "y" } }, /^definitions\.unused: unknown name "y"/],
  [{ definitions: { rate: 1 } }, /^definitions\.rate: .*already one of the parameters/],
  [{ parameters: { t: 1 } }, /^parameters\.t: .*reserved/],
  [{ parameters: { "k 1": 1 } }, /not a valid name/],
  [{ parameters: { k: "1" } }, /^parameters\.k: must be a finite number/],
  [{ states: { x: "2*x" } }, /^states\.x: .*cycle: x -> x/],
  [{ states: { x: 1, y: 1 } }, /^derivatives: the state "y" has none/],
  [
    {
      reactions: [
        { rate: 1, change: { x: 1 } },
        { rate: "q", change: {} },
      ],
    },
    /^reactions\[1\]\.rate: unknown name/,
  ],
  [{ reactions: [{ rate: 1, change: { X: 1 } }] }, /^reactions\[0\]\.change: "X" is not a state/],
  [
    { reactions: [{ name: "1st", rate: 1, change: {} }] },
    /^reactions\[0\]\.name: .*not a valid name/,
  ],
  [{ fixedInJacobian: ["x"] }, /^fixedInJacobian\[0\]: "x" is not a definition/],
  [{ paramters: {} }, /Did you mean "parameters"/],
  [{ mechanism: "a.def" }, /readKpp/],
])("a model with %j is refused", (change, message) => {
  expect(messageFor({ ...modelOf("x"), ...change })).toMatch(message);
});

test("sizes past the limits are refused by name", () => {
  const deep = LIMITS.expressionDepth + 1;
  for (const text of [
    `${"(".repeat(deep)}x${")".repeat(deep)}`,
    `${"-".repeat(1e5)}x`,
    `${"x^".repeat(1e4)}x`,
    `${"x?1:".repeat(1e4)}x`,
  ]) {
    expect(messageFor(modelOf(text))).toMatch(/nested more than 200 deep/);
  }
  expect(messageFor(modelOf("x".padEnd(LIMITS.expressionLength + 1)))).toMatch(
    /characters, and the limit/,
  );
  expect(
    messageFor({
      states: Object.fromEntries(Array.from({ length: LIMITS.states + 1 }, (_, i) => [`y${i}`, 0])),
      reactions: [],
    }),
  ).toMatch(/^states: .*limit/);
});

test("long sums and long chains of definitions do not exhaust the stack", () => {
  const length = 15_000;
  const definitions = Object.fromEntries(
    Array.from({ length }, (_, i) => [`d${i}`, i + 1 < length ? `d${i + 1} + x` : "x"]),
  );
  const spec = { ...modelOf(`d0${" + x".repeat(length)}`), definitions };
  expect(slopes(spec).x).toBe(4 * length);
  expect(systemFor(spec).programsWithRounding.rhs.length).toBeGreaterThan(length);
});

test("names that mean something to JavaScript or WGSL, or are functions, are names like any other", async () => {
  const names = [
    "__proto__",
    "constructor",
    "hasOwnProperty",
    "fn",
    "let",
    "vec4",
    "f32",
    "_",
    "exp",
    "NaN",
    "Δx",
  ];
  const table = <T>(value: (name: string, i: number) => T): Record<string, T> =>
    Object.fromEntries(names.map((name, i) => [name, value(name, i)]));
  const model = defineModel({
    states: table(() => 1),
    derivatives: table((name, i) => `-${i}*${name}*exp(0)`),
    atol: table(() => 1e-12),
  });
  const result = await solve(model, {
    span: [0, 0.1],
    rtol: 1e-8,
    backend: "cpu",
    members: table(() => [2]),
  });
  names.forEach((name, i) => expect(result.state(name)[0]).toBeCloseTo(2 * Math.exp(-0.1 * i), 6));
  for (const name of names) {
    expect(
      slopes({ parameters: { [name]: 5 }, states: { x: name }, derivatives: { x: `x*${name}` } }).x,
    ).toBe(25);
    expect(
      slopes({
        definitions: { [name]: 5 },
        states: { x: 0 },
        reactions: [{ rate: name, change: { x: 2 } }],
      }).x,
    ).toBe(10);
  }
});

test("a damaged expression is compiled, or refused with its place", () => {
  const samples = [
    "rate*x^2 - exp(-t/3)*min(x, 1e-3, rate)",
    "t > 1 && !(x <= 2) ? sqrt(abs(x)) : pow(x, -2.5)/floor(t)",
  ];
  const outcomes = new Set<string>();
  const property = fc.property(damaged(samples), (bytes) => {
    const fault = faultOf(() => {
      const system = systemFor(modelOf(new TextDecoder().decode(bytes)));
      return [system.programsWithRounding, system.elimination, system.switches];
    });
    if (fault) expect(fault.message).toMatch(/^derivatives\.x: .* at character \d+/s);
    outcomes.add(fault ? "refused" : "compiled");
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
  expect(outcomes.size).toBe(2);
});
