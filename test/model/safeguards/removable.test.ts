import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { schedule } from "../../../src/model/expressions/graph.js";
import { evaluatorOf, programFor } from "../../../src/model/expressions/program.js";
import { onCpu, onGpu } from "../../support/back-ends.js";
import { model } from "../../support/closed-forms.js";
import { worstError } from "../../support/numbers.js";
import { systemFor } from "../evaluate.js";

const parameters = { A: -4, B: -0.1, D: 40, F: -10, half: -40, k: 10, other: 3 };

const over = (f: (u: number) => number) => (u: number) => (u === 0 ? 1 : f(u) / u);
const expOver = over(Math.expm1);
const gate = (x: number) => 1 / expOver(-x / 10);

/** The integral of f from 0 to 1, by Simpson's rule. */
function integral(f: (s: number) => number): number {
  const weights = Array.from({ length: 4001 }, (_, n) => (n % 4000 === 0 ? 1 : 2 + 2 * (n % 2)));
  return weights.reduce((sum, weight, n) => sum + weight * f(n / 4000), 0) / 12_000;
}
/** (exp x − 1 − x)/x², and (1/tanh x − 1/x)/x, from integrals in which nothing cancels. */
const expOverSquare = (x: number) => integral((s) => (1 - s) * Math.exp(s * x));
const langevinOver = (x: number) =>
  integral((s) => s * s * over(Math.sinh)(s * x)) / over(Math.sinh)(x);

/** Each is singular at x = 0, where V = x − 40, and comes with a form of it that is not. */
const FORMS: readonly [written: string, stable: (x: number) => number][] = [
  ["x/(exp(x) - 1)", (x) => 1 / expOver(x)],
  ["x/(-1 + exp(x))", (x) => 1 / expOver(x)],
  ["x*(exp(x) - 1)^-1", (x) => 1 / expOver(x)],
  ["x^2/(exp(x) - 1) + 1", (x) => x / expOver(x) + 1],
  ["x/(k*exp(x) - k)", (x) => 0.1 / expOver(x)],
  ["(1 - exp(-3*x))/x", (x) => 3 * expOver(-3 * x)],
  ["0.1*(V + 40)/(1 - exp(-(V + 40)/10))", gate],
  ["(0.1*V + 4)/(1 - exp(-0.1*V - 4))", gate],
  ["-0.1*(-40 - V)/(1 - exp((-V - 40)/10))", gate],
  ["(V - half)/k/(1 - exp((half - V)/k))", gate],
  ["(V/k - half/k)/(1 - exp(-(V - half)/k))", gate],
  ["(A + B*V)/(exp((V + D)/F) - 1)", gate],
  ["V*(V - half)/(1 - exp((half - V)/k))", (x) => 10 * (x - 40) * gate(x)],
  [
    "x*(2 - 3*exp(-x/25))/(1 - exp(-x/25))",
    (x) => (25 * (2 - 3 * Math.exp(-x / 25))) / expOver(-x / 25),
  ],
  ["(exp(x) - exp(-x))/x", (x) => 2 * over(Math.sinh)(x)],
  ["(exp(-k*other) - exp(-(k + x)*other))/((k + x) - k)*exp(30)", (x) => 3 * expOver(-3 * x)],
  ["sin(2*x)/x", (x) => 2 * over(Math.sin)(2 * x)],
  ["x/tanh(x)", (x) => 1 / over(Math.tanh)(x)],
  ["(1 - cos(x))/x^2", (x) => over(Math.sin)(x / 2) ** 2 / 2],
  ["log(1 + x)/x", over(Math.log1p)],
  ["(V - half)/log(V/half)", (x) => -40 / over(Math.log1p)(-x / 40)],
  ["(V - half)/log10(V/half)", (x) => (-40 * Math.LN10) / over(Math.log1p)(-x / 40)],
  ["((k + x) - k)/(log(k + x) - log(k))", (x) => 10 / over(Math.log1p)(x / 10)],
  ["(1 - 10^(-x/58))/x", (x) => (Math.LN10 / 58) * expOver((-x * Math.LN10) / 58)],
  ["x/(1 - 1/exp(x))", (x) => 1 / expOver(-x)],
  ["sin(3*x)/sin(x)", (x) => 1 + 2 * Math.cos(2 * x)],
  ["(1 - exp(-2*x))/(1 - exp(-x))", (x) => 1 + Math.exp(-x)],
  ["(sqrt(1 + x) - 1)/x", (x) => 1 / (Math.sqrt(1 + x) + 1)],
  ["(exp(x) - 1 - x)/x^2", expOverSquare],
  ["(k*x - 1 + exp(-k*x))/x^2", (x) => 100 * expOverSquare(-10 * x)],
  ["1/x - 1/(exp(x) - 1)", (x) => expOverSquare(x) / expOver(x)],
  ["1 + 1/tanh(x/k) - k/x", (x) => 1 + (x / 10) * langevinOver(x / 10)],
  ["3/x^2*(x/tanh(x) - 1)", (x) => 3 * langevinOver(x)],
  ["3/(other*x)*(1/tanh(other*x) - 1/(other*x))", (x) => 3 * langevinOver(3 * x)],
];
const PLACES = [0, 1e-13, -1e-9, 1e-5, -1e-3, 0.1, -0.26, 0.9];

function solvedForm(written: string): (x: number) => number {
  const system = systemFor({
    parameters,
    states: { x: 0, V: 0 },
    derivatives: { x: written, V: 0 },
  });
  const { rhs, modes } = system.guarded;
  const evaluate = evaluatorOf(programFor(rhs));
  const out = new Float64Array(2);
  return (x) => (evaluate(0, [x, x - 40], [...Object.values(parameters), ...modes], out), out[0]);
}

test.each(FORMS)("%s holds at and beside its singularity", (written, stable) => {
  expect(worstError(PLACES.map(solvedForm(written)), PLACES.map(stable), Math.abs)).toBeLessThan(
    1e-12,
  );
});

test("they hold in f32 too", async () => {
  const states = Object.fromEntries(FORMS.map((_, i) => [`y${i}`, 0]));
  const derivatives = Object.fromEntries(FORMS.map(([written], i) => [`y${i}`, written]));
  const spec = model({ x: 0, V: "-40", ...states }, { x: 0, V: 0, ...derivatives }, 1, {
    parameters,
  });
  const members = { x: PLACES, V: PLACES.map((x) => x - 40) };
  const { values } = await onGpu(spec, { members, atol: 1e-6, audit: false });
  const exact = PLACES.flatMap((x) => [x, x - 40, ...FORMS.map(([, stable]) => stable(x))]);
  expect(worstError(values, exact, (value) => Math.abs(value) || 1)).toBeLessThan(2e-5);
});

test.each([
  [
    "3*(x - tanh(x))/(x^2*tanh(x))",
    (x: number) => (3 * (x - Math.tanh(x))) / (x * x * Math.tanh(x)),
  ],
  ["(exp(x) - 1 - x)/(exp(x) - 1)", (x: number) => 1 - x / Math.expm1(x)],
  ["tanh(x)/(x + k*abs(x)^1.5)", (x: number) => Math.tanh(x) / (x + 10 * Math.abs(x) ** 1.5)],
  ["(3 - x)/log(3/max(x, 0.1))", (x: number) => (3 - x) / Math.log(3 / Math.max(x, 0.1))],
  [
    "(x - (x < 4 ? 1 : 2))/(1 - exp(1 - x))",
    (x: number) => (x - (x < 4 ? 1 : 2)) / -Math.expm1(1 - x),
  ],
])("%s only looks as if it cancelled", (written, exact) => {
  const places = [-2, 0.05, 2, 5];
  expect(worstError(places.map(solvedForm(written)), places.map(exact), Math.abs)).toBeLessThan(
    1e-12,
  );
});

test("a true pole that looks alike stays one", () => {
  expect(solvedForm("(V + 41)/(1 - exp(-(V + 40)/10))")(0)).toBe(Infinity);
  expect(solvedForm("1/tanh(x) - 2/x")(1e-9)).toBeCloseTo(-1e9, 0);
  expect(solvedForm("(x - sin(x))/x^4")(1e-9) * 6e-9).toBeCloseTo(1, 9);
  expect(solvedForm("(A + 1 + B*V)/(exp((V + D)/F) - 1)")(1e-9)).toBeLessThan(-1e9);
});

describe("the same is done", () => {
  const expectEnd = async (derivative: string, exact: number) => {
    const spec = model({ y: 0 }, { y: derivative }, 40, { parameters: { a: 1, b: 1, V: -40 } });
    expect((await onCpu(spec)).values[0] / exact).toBeCloseTo(1, 3);
  };

  test("for parameters", () => expectEnd("0.1*(V + 40)/(1 - exp(-(V + 40)/10))", 40));
  test("for time", () => expectEnd("t/(exp(t) - 1)", Math.PI ** 2 / 6));
  test("for two rates that are equal", () => expectEnd("(exp(-a*t) - exp(-b*t))/(b - a)", 1));

  test("for outputs", async () => {
    const outputs = { ratio: "y/(exp(y) - 1)", entropy: "y*log(y)" };
    expect([...(await onCpu(model({ y: 0 }, { y: 0 }, 1), { outputs })).values]).toEqual([1, 0]);
  });
});

test("no rewriting changes the value of an expression", () => {
  const { expression } = fc.letrec<{ expression: string }>((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        "x",
        "V",
        "k",
        "1",
        "2",
        "(x + 1)",
        "(x - V)",
        "(x - tanh(x))",
        "max(x, 1)",
        "abs(x - 1)",
        "(2*x + 2)",
        "40*x",
      ),
      fc
        .tuple(
          tie("expression"),
          fc.constantFrom("*", "/", "*", "/", "+", "-", "<", "^"),
          tie("expression"),
        )
        .map(([a, op, b]) => `(${a} ${op} ${b})`),
      fc
        .tuple(
          fc.constantFrom(
            "(exp(#) - 1)",
            "(1 - exp(-#))",
            "(1 + exp(#))",
            "exp(#)",
            "sin(#)",
            "log(#)",
            "(1 - cos(#))",
            "sqrt(#)",
            "abs(#)",
            "log10(#)",
            "(2^# - 1)",
            "(1/tanh(#) - 1/#)",
            "(exp(#) - 1 - #)",
            "(sqrt(1 + #) - cos(#))",
            "(log(1 + #) - atan(#)/#)",
            "(x < V ? # : 2)",
          ),
          tie("expression"),
        )
        .map(([form, inner]) => form.replaceAll("#", `(${inner})`)),
    ),
  }));
  let changed = 0;
  const property = fc.property(expression, expression, expression, (a, b, c) => {
    const text = `${a}*${b}/${c}`;
    const system = systemFor({
      parameters: { k: 0.7 },
      states: { x: 0, V: 0 },
      derivatives: { x: text, V: 0 },
    });
    const { rhs, modes } = system.guarded;
    const values = new Float64Array(2);
    evaluatorOf(programFor([system.equations.rhs[0], rhs[0]]))(
      0,
      [0.83, 0.47],
      [0.7, ...modes],
      values,
    );
    if (rhs[0] !== system.equations.rhs[0]) changed++;
    const [written, solved] = values;
    const parts = schedule([system.equations.rhs[0]]);
    const partValues = new Float64Array(parts.length);
    evaluatorOf(programFor(parts))(0, [0.83, 0.47], [0.7], partValues);
    if (partValues.every(Number.isFinite))
      expect(Math.abs(solved - written), text).toBeLessThanOrEqual(1e-9 * (1 + Math.abs(written)));
  });
  fc.assert(property, { seed: 15, numRuns: 1500 });
  expect(changed).toBeGreaterThan(500);
});
