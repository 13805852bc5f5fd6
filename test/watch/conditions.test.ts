import { describe, expect, test } from "vitest";
import { BACK_ENDS, onCpu } from "../support/back-ends.js";
import { expectExact, model, type Case } from "../support/closed-forms.js";
import { spaced, worstError } from "../support/numbers.js";
import { PLACES } from "../support/places.js";

/** c decays at rate 1 while T, which rises at rate 1, is between 330 and 330 + w. */
const window = model({ T: 280, c: 1 }, { T: 1, c: "T > 330 && T < 330 + w ? -c : 0" }, 100, {
  parameters: { w: 1 },
});
const timeInWindow = (t: number, w: number) => Math.min(Math.max(t - 50, 0), w);

/** It warms to 20 by this time, and is then held there by half of the heater's power. */
const thermostat = model(
  { T: 15, E: 0 },
  { T: "(T < 20 ? 10 : 0) - 0.5*(T - 10)", E: "T < 20 ? 10 : 0" },
  10,
);
const WARM_AT = 2 * Math.log(1.5);
const energyAt = (t: number) => 10 * WARM_AT + 5 * (t - WARM_AT);

describe.each(BACK_ENDS)("on the %s", (_, solve) => {
  const w = [0.01, 0.3, 1, 5];

  test("a window in a state is found, with the values saved in and around it", async () => {
    const saveAt = [49.99, 50, 50.005, 50.2, 50.31, 54, 100];
    const { members } = await solve(window, { members: { w }, saveAt, audit: false });
    for (const [i, { values, steps }] of members.entries()) {
      const exact = saveAt.flatMap((t) => [280 + t, Math.exp(-timeInWindow(t, w[i]))]);
      expect(worstError(values, exact, Math.abs)).toBeLessThan(5e-4);
      expect(steps).toBeLessThan(40);
    }
  });

  test("statistics leave out the part of a step that was cut off", async () => {
    const outputs = { hottest: { max: "T" }, least: { min: "c" }, mean: { average: "T" } };
    const { values } = await solve(window, { outputs, saveAt: [50.5, 100], audit: false });
    const exact = [330.5, Math.exp(-0.5), 305.25, 380, Math.exp(-1), 330];
    expect(worstError(values, exact, Math.abs)).toBeLessThan(2e-4);
  });

  test("a member slides along a condition that chatters, and names it", async () => {
    const { members } = await expectExact(["", thermostat, energyAt(10)], {}, solve);
    expect(members[0].message).toMatch(/slid along the condition "T < 20" in derivatives\.T/);
    expect(members[0].steps).toBeLessThan(80);
  });
});

describe.each(PLACES)("a live ensemble on the %s", (_, place) => {
  const moves = (end: number) =>
    spaced(0, end, 8)
      .slice(1)
      .map((to) => ({ to }));

  test("finds a window", async () => {
    const results = await place.live(window, { audit: false }, moves(100));
    expect(results.at(-1)?.values[1]).toBeCloseTo(Math.exp(-1), 4);
  });

  test("goes on sliding", async () => {
    const results = await place.live(thermostat, { audit: false }, moves(10));
    expect(results.at(-1)!.values[1] / energyAt(10)).toBeCloseTo(1, 3);
    expect(results.at(-1)!.work.steps).toBeLessThan(8);
  });
});

test.each<Case>([
  [
    "a window far below the tolerance",
    model({ T: 280, c: 0 }, { T: 1, c: "abs(T - 330) < 1e-6" }, 100),
    2e-6,
  ],
  [
    "a border that is only grazed",
    model({ x: 0, v: 1, c: 0 }, { x: "v", v: -1, c: "x > 0.4999" }, 2),
    2 * Math.sqrt(2e-4),
  ],
  ["floor", model({ x: 0, c: 0 }, { x: 1, c: "floor(x)" }, 10), 45],
  ["a condition on time and state", model({ x: 1, c: 0 }, { x: 0, c: "x < t/7" }, 10), 3],
  ["a border that jumps in time", model({ x: 1, c: 0 }, { x: 0, c: "x < (t < 4 ? 0 : 2)" }, 10), 6],
  ["a condition on a condition", model({ x: 0, c: 0 }, { x: 1, c: "x < (x > 2 ? 1 : 3)" }, 10), 2],
  ["a negation", model({ x: 0, c: 0 }, { x: 1, c: "!(x > 2 || x < 1)" }, 10), 1],
  ["time that runs backward", model({ y: 1, c: 0 }, { y: "-y", c: "y > 2" }, -2), Math.LN2 - 2],
  ["a guard on a logarithm", model({ y: 1, z: 0 }, { y: -1, z: "y > 0 ? log(y) : 0" }, 2), -1],
  ["a store that runs out", model({ C: 10 }, { C: "C > 0 ? -2 : 0" }, 30), 0],
  [
    "a store that stays empty while less flows in than could flow out",
    model({ G: 10, C: 0, U: 0 }, { G: "-G", C: "G - (C > 0 ? 2 : 0)", U: "C > 0 ? 2 : 0" }, 30),
    10,
  ],
  // Each swing ends 1 short of the last: at −2.3, 1.3 and −0.3, where friction holds it.
  ["dry friction", model({ v: 0, x: 3.3 }, { x: "v", v: "-x - (v > 0 ? 0.5 : -0.5)" }, 30), -0.3],
  [
    "the same with two conditions",
    model({ v: 0, x: 3.3 }, { x: "v", v: "-x - 0.5*((v > 0) - (v < 0))" }, 30),
    -0.3,
  ],
  ...["v/abs(v)", "abs(v)/v", "v/sqrt(v^2)"].map((sign): Case => [
    `the same with ${sign}`,
    model({ v: 0, x: 3.3 }, { x: "v", v: `-x - 0.5*${sign}` }, 30),
    -0.3,
  ]),
  [
    "a flow either way between tanks that level out",
    model({ a: 1, b: 0 }, { a: "(b - a)/sqrt(abs(a - b))", b: "(a - b)/abs(a - b)^0.5" }, 50),
    0.5,
  ],
  // It sticks until t = 1, and then gains (t − 1)²/2.
  ["a slide that ends", model({ v: 0 }, { v: "t - (v > 0 ? 1 : -1)" }, 3), 2],
])("%s is located", async (...one) => {
  const { work } = await expectExact(one);
  expect(work.steps).toBeLessThan(200);
});

describe.each(BACK_ENDS)("on the %s, a block that a force barely breaks loose", (_, solve) => {
  // The force is 1 + e − (t − 3)², so it slips from 3 − √e to 3 + 2√e, by 9e²/4.
  const block = model({ v: 0, x: 0 }, { x: "v", v: "max(0, 1 + e - (t - 3)^2) - v/abs(v)" }, 10, {
    parameters: { e: 0.1 },
  });
  const e = [0.003, 0.01, 0.03, 0.1, 0.2];

  test.each([1e-4, 1e-5])("slips as far as it should at rtol %d", async (rtol) => {
    const { members } = await solve(block, { members: { e }, rtol, audit: false }, "gpu");
    const slips = members.map(({ values }) => values[1]);
    const exact = e.map((excess) => 2.25 * excess ** 2);
    expect(worstError(slips, exact, Math.abs)).toBeLessThan(20 * rtol);
  });
});

describe("a slide mixes the two sides' derivatives, however the condition enters them", () => {
  const timeOn = energyAt(10) / 10;
  const heated = (heat: string, counted: string, definitions = {}) =>
    model({ T: 15, Q: 0 }, { T: `(${heat}) - 0.5*(T - 10)`, Q: counted }, 10, {
      definitions,
      parameters: { a: 1 },
    });

  test.each<Case>([
    ["squared", heated("2.5*I^2", "I", { I: "T < 20 ? 2 : 0" }), 2 * timeOn],
    ["twice", heated("T < 20 ? 10*u : 0", "u", { u: "T < 20" }), timeOn],
    ["through another condition", heated("m > 0.5 ? 10 : 0", "m", { m: "T < 20" }), timeOn],
    [
      "through an equality",
      heated("m == 1 ? 10 : m == 2 ? 0 : -100", "m == 1", { m: "T < 20 ? 1 : 2" }),
      timeOn,
    ],
    ["in other words", heated("T < 20 ? 10 : 0", "T <= 20"), timeOn],
    ["as its opposite", heated("T < 20 ? 10 : 0", "2*T - 40 > 0"), 10 - timeOn],
    ["as a resistance", heated("10/R", "R < 100", { R: "T < 20 ? 1 : 1e6" }), timeOn],
    ["after one on time", heated("t < 100 && a > 0 && T < 20 ? 10 : 0", "T < 20"), timeOn],
  ])("%s", async (...one) => {
    expect((await expectExact(one)).work.steps).toBeLessThan(100);
  });

  test("along two borders at once", async () => {
    const twoRooms = model(
      { A: 15, B: 15, Q: 0 },
      {
        A: "10*(A < 20) - 0.5*(A - 10)",
        B: "10*(B < 20) - 0.5*(B - 10)",
        Q: "(A < 20) + (B < 20)",
      },
      10,
    );
    await expectExact(["", twoRooms, 2 * timeOn]);
  });

  test.each(BACK_ENDS)("in outputs too, on the %s", async (_, solve) => {
    const outputs = { duty: { average: "T < 20" }, now: "T >= 20 ? 0 : 10" };
    const { values } = await solve(thermostat, { outputs, audit: false });
    expect(worstError(values, [timeOn / 10, 5], Math.abs)).toBeLessThan(2e-3);
  });
});

test("a state that is parked on a border keeps its mode at breakpoints, and from call to call", async () => {
  const spec = model(
    { x: 0, v: 0 },
    { x: "v", v: "abs(v) < 1e-6 && abs(k*t - x) < 1.5 ? 0 : k*t - x - (v > 0 ? 1 : -1)" },
    40,
    { parameters: { k: 0.2 } },
  );
  const options = { members: { k: spaced(0.15, 0.25, 20) }, audit: false };
  const times = spaced(1, 40, 40);
  const whole = await onCpu(spec, options);
  const cut = await onCpu(spec, { ...options, breakpoints: times });
  const live = await PLACES[0][1].live(
    spec,
    options,
    times.map((to) => ({ to })),
  );
  expect(worstError(cut.values, whole.values)).toBeLessThan(0.02);
  expect(worstError(live[39].values, whole.values)).toBeLessThan(0.02);
});

test("a condition that chatters and cannot be slid along ends its member soon, by name", async () => {
  const { members } = await onCpu(model({ x: 0.5 }, { x: "0.5 - floor(x)" }, 10));
  expect(members[0]).toMatchObject({ status: "max-steps", timeReached: expect.closeTo(1, 6) });
  expect(members[0].message).toContain('"floor(x)" in derivatives.x');
  expect(members[0].steps).toBeLessThan(300);
});

test("with a fixed step, conditions are evaluated as they are written", async () => {
  const { values, work } = await onCpu(window, { fixedStep: 0.01 });
  expect(work.steps).toBe(10_000);
  expect(values[1]).toBeCloseTo(Math.exp(-1), 2);
});
