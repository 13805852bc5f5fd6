// Problems on which plain f32 ends "ok" with wrong numbers. The audit is off, since it sees only a
// sample of a real ensemble.
import { expect, test } from "vitest";
import type { ModelSpec } from "../../src/index.js";
import { inChrome, onCpu } from "../support/back-ends.js";
import { mescd } from "../support/numbers.js";

interface Trap {
  readonly name: string;
  readonly spec: ModelSpec & { readonly atol: number };
  /** The values of the parameter p. The first is harmless, and must stay on f32. */
  readonly p: number[];
  /** The last state at the end of the span. */
  exact(p: number): number;
}

const powers = (...exponents: number[]) => exponents.map((exponent) => 10 ** exponent);

/** The guard reads a sample of the rounding, so it is tried on many neighbours. */
const finely = (from: number, to: number): number[] =>
  powers(...Array.from({ length: 64 }, (_, i) => from + ((to - from) * i) / 63));

const TRAPS: Trap[] = [
  {
    name: "a titration of nearly equal amounts",
    spec: {
      parameters: { p: 0 },
      states: { B: "1 - p", A: 1 },
      reactions: [{ rate: "A*B/p", change: { A: -1, B: -1 } }],
      span: [0, 5],
      atol: 1e-16,
    },
    p: finely(-0.5, -8),
    exact: (p) => p / (1 - (1 - p) * Math.exp(-5)),
  },
  {
    name: "a titration two to one, beside other states",
    spec: {
      parameters: { p: 0 },
      states: { x: 1, B: "2*(3 - p)", A: 3 },
      reactions: [
        { rate: "A*B/p", change: { A: -1, B: -2 } },
        { rate: "x", change: { x: -1 } },
      ],
      span: [0, 3],
      atol: 1e-16,
    },
    p: finely(-0.5, -6),
    exact: (p) => p / (1 - (1 - p / 3) * Math.exp(-6)),
  },
  {
    name: "a decay that leaves a small rest, in steps that grow fast",
    spec: {
      parameters: { p: 0 },
      states: { v: 1, u: "1 + p" },
      derivatives: { v: "-v", u: "-v" },
      span: [0, 20],
      atol: 1e-16,
    },
    p: finely(-0.5, -6),
    exact: (p) => p + Math.exp(-20),
  },
  {
    name: "a rate constant too small for f32",
    spec: {
      parameters: { p: 1 },
      states: { y: "p^(-1/3)" },
      derivatives: { y: "-p*y*y*y*y" },
      span: [0, 1],
      atol: 1e-9,
    },
    p: powers(-3, -36, -39, -42, -45, -60),
    exact: (p) => (4 * p) ** (-1 / 3),
  },
  {
    name: "an exponential of a state that underflows, times a huge factor",
    spec: {
      parameters: { p: 1 },
      states: { T: 1, y: 1 },
      derivatives: { T: 0, y: "-(exp(p/2) * exp(-p/T)) * (exp(p/2) * y)" },
      span: [0, 1],
      atol: 1e-9,
    },
    p: [2, 60, 85, 90, 100, 130, 200],
    exact: () => Math.exp(-1),
  },
  {
    name: "cancellation inside an expression",
    spec: {
      parameters: { p: 1 },
      states: { y: 1 },
      derivatives: { y: "-log(1 + (exp(p*y) - 1))/p" },
      span: [0, 1],
      atol: 1e-9,
    },
    p: powers(0, -2, -3, -4, -5, -6, -8, -10),
    exact: () => Math.exp(-1),
  },
  {
    name: "rates that nearly balance",
    spec: {
      parameters: { p: 1 },
      states: { y: 1 },
      derivatives: { y: "p*y - (p + 1)*y" },
      span: [0, 1],
      atol: 1e-9,
    },
    p: powers(0.1, 2.1, 3.1, 4.1, 5.1, 6.1, 8.1),
    exact: () => Math.exp(-1),
  },
  {
    name: "a slow mode that is the difference of fast, rounded rates",
    spec: {
      parameters: { p: 1 },
      states: { a: 1, b: 1 },
      derivatives: { a: "p*b - (p + 0.3)*a", b: "0.7*p*a - (0.7*p + 0.3)*b" },
      span: [0, 3],
      atol: 1e-9,
    },
    p: finely(0, 5),
    exact: () => Math.exp(-0.9),
  },
  {
    name: "a small difference of two large states",
    spec: {
      parameters: { p: 1 },
      states: { a: "p + 0.3", b: "p", y: 0 },
      derivatives: { a: 1, b: 0, y: "a - b" },
      span: [0, 1],
      atol: 1e-9,
    },
    p: powers(0, 2.1, 3.1, 4.1, 5.1, 6.1, 7.1, 8.1, 10.1),
    exact: () => 0.8,
  },
  {
    name: "a large phase that is a state",
    spec: {
      parameters: { p: 1 },
      states: { phase: "p", y: "2 + sin(p)" },
      derivatives: { phase: 1, y: "cos(phase)" },
      span: [0, 1],
      atol: 1e-9,
    },
    p: powers(0, 3.1, 4.1, 5.1, 6.1, 7.1, 8.1, 9.1),
    exact: (p) => 2 + Math.sin(p + 1),
  },
  {
    name: "a large phase that is time",
    spec: {
      parameters: { p: 1 },
      states: { y: "2 + sin(p)" },
      derivatives: { y: "cos(t + p)" },
      span: [0, 1],
      atol: 1e-9,
    },
    p: powers(0, 4.1, 6.1, 8.1, 10.1, 11.1),
    exact: (p) => 2 + Math.sin(p + 1),
  },
  {
    name: "stiffness that switches off smoothly",
    spec: {
      parameters: { p: 1 },
      states: { y: 1 },
      derivatives: { y: "-p*exp(-20*t)*(y - 1) + exp(20*(t - 2))/(1 + exp(20*(t - 2)))" },
      span: [0, 4],
      atol: 1e-9,
    },
    p: powers(0, 4, 6, 8, 10, 12),
    exact: () => 3,
  },
];

test.for(TRAPS.map((trap) => [trap.name, trap] as const))(
  "%s costs at most one digit against the CPU",
  async ([, { spec, p, exact }], { annotate }) => {
    const options = { members: { p }, rtol: 1e-4, atol: spec.atol, audit: false };
    const [cpu, gpu] = [await onCpu(spec, options), await inChrome(spec, options)];
    const [onTheCpu, onTheLadder] = [cpu, gpu].map(({ members }) =>
      members.map(({ values }, i) => Math.min(4, mescd(values.slice(-1), [exact(p[i])], options))),
    );
    await annotate(
      gpu.members
        .map(
          ({ precision }, i) =>
            `${precision} ${onTheLadder[i].toFixed(1)}/${onTheCpu[i].toFixed(1)}`,
        )
        .join(", "),
    );
    expect(gpu.members[0].precision).toBe("f32");
    p.forEach((value, i) => {
      expect.soft(onTheCpu[i], `p = ${value} on the CPU`).toBeGreaterThan(3);
      expect
        .soft(onTheLadder[i], `p = ${value} in ${gpu.members[i].precision}`)
        .toBeGreaterThanOrEqual(onTheCpu[i] - 1);
    });
  },
);

test("rounding that is magnified for a while and then forgotten moves a member only if a value is saved meanwhile", async () => {
  // u comes down to p, and from t = 20 on is fed far beyond that.
  const spec: ModelSpec = {
    parameters: { p: 2e-3 },
    states: { v: 1, u: "1 + p" },
    derivatives: { v: "-v", u: "1/(1 + exp(2*(25 - t))) - v" },
    span: [0, 100],
    atol: 1e-9,
  };
  const runs = [];
  for (const options of [{}, { saveAt: [15, 100] }, { outputs: { least: { min: "u" } } }])
    runs.push(await inChrome(spec, { rtol: 1e-4, audit: false, ...options }));
  expect(runs.map(({ members }) => members[0].precision)).toEqual(["f32", "df64", "df64"]);
  expect(runs[0].values[1] / 75.002).toBeCloseTo(1, 4);
});
