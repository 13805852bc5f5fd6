import { describe, expect, onTestFinished, test, vi } from "vitest";
import { missingForCvode, solveWithCvode } from "../../bench/peers/cvode/index.js";
import { solveWithRodas4 } from "../../bench/peers/rodas4/index.js";
import { evaluatorOf, programFor } from "../../src/model/expressions/program.js";
import { defineModel, systemOf } from "../../src/model/system/system.js";
import { problems } from "../../src/problems/index.js";

const TIGHT = { rtol: 1e-10, atol: 1e-12 };

test("without a compiler, the CVODE peer says what to install", () => {
  vi.stubEnv("PATH", "");
  onTestFinished(() => {
    vi.unstubAllEnvs();
  });
  expect(missingForCvode()).toMatch(
    /apt-get install build-essential libsundials-dev libsuitesparse-dev/,
  );
});

describe.skipIf(missingForCvode())("the CVODE peer", { timeout: 60_000 }, () => {
  // With KLU this model also meets a zero pivot, when the second member starts from the first one's
  // factors.
  test.each(["klu", "dense"] as const)(
    "reaches Pollution's reference for every member, with %s",
    (linearSolver) => {
      const { spec, reference } = problems.pollution;
      const model = defineModel(spec);
      const [first] = model.states;
      const result = solveWithCvode(model, {
        rtol: 1e-7,
        linearSolver,
        members: { [first]: [0, 0, 0].fill(Number(spec.states[first])) },
      });
      expect(result.members.map(({ ok }) => ok)).toEqual([true, true, true]);
      for (const { state, steps } of result.members) {
        model.states.forEach((name, i) => expect(state[i]).toBeCloseTo(reference[name], 5));
        expect(steps).toBeLessThan(200);
      }
    },
  );

  test("gives each operation the meaning that it has in the model", () => {
    const expressions = [
      ...["exp", "log", "log10", "sqrt", "floor", "sin", "cos", "tan", "tanh", "atan"].map(
        (name) => `${name}(a)`,
      ),
      ...["+", "-", "*", "/", "^", "<", "<=", "==", ">"].map((operator) => `a ${operator} b`),
      ...["abs(b)", "-b", "min(a, b)", "max(a, b)", "a > b ? -2 : 1e21", "a <= a + b * 0"],
    ];
    const model = defineModel({
      parameters: { a: 1.3, b: -0.7 },
      states: Object.fromEntries(expressions.map((_, i) => [`y${i}`, 0])),
      derivatives: Object.fromEntries(expressions.map((text, i) => [`y${i}`, text])),
    });
    const expected = new Float64Array(expressions.length);
    evaluatorOf(programFor(systemOf(model).equations.rhs))(0, [], [1.3, -0.7], expected);
    const { state } = solveWithCvode(model, { ...TIGHT, span: [0, 1] }).members[0];
    expected.forEach((slope, i) => expect(state[i], expressions[i]).toBeCloseTo(slope, 9));
  });
});

describe.skipIf(missingForCvode()).each([
  ["CVODE", solveWithCvode],
  ["Rodas4", solveWithRodas4],
])("%s", { timeout: 60_000 }, (_, solve) => {
  const pulse = defineModel({
    parameters: { on: 1, growth: 0 },
    states: { dose: "10 * on", x: 1 },
    derivatives: { dose: "t > on && t < on + 0.001 ? 2000 * t : 0", x: "growth * x^2" },
    span: [0, 5],
  });

  test("restarts at each member's own jumps, in either direction", () => {
    const doses = (span: number[]) =>
      solve(pulse, { ...TIGHT, span, members: { on: [1, 3] } }).members.map(
        ({ state }) => state[0],
      );
    expect(doses([0, 5])).toEqual([expect.closeTo(12.001, 7), expect.closeTo(36.001, 7)]);
    expect(doses([5, 0])).toEqual([expect.closeTo(7.999, 7), expect.closeTo(23.999, 7)]);
  });

  test("reports a member that blows up, and goes on to the next", () => {
    const { ok, members } = solve(pulse, {
      ...TIGHT,
      maxSteps: 5000,
      members: { growth: [1, -1], x: [0.5, 1] },
    });
    expect([ok, ...members.map((member) => member.ok)]).toEqual([false, false, true]);
    expect(members[0].timeReached).toBeCloseTo(2, 5);
    expect(members[1].state[1]).toBeCloseTo(1 / 6, 8);
  });

  test("refuses columns that do not fit the model", () => {
    expect(() => solve(pulse, { ...TIGHT, members: { off: [1] } })).toThrow(
      /"off" is not a parameter or a state/,
    );
    expect(() => solve(pulse, { ...TIGHT, members: { on: [1], x: [1, 2] } })).toThrow(
      /x: has 2 values/,
    );
  });
});

describe.skipIf(missingForCvode())("Rodas4", { timeout: 60_000 }, () => {
  test("has an error that falls as the fourth power of its steps, with a forcing too", () => {
    const model = defineModel({
      states: { x: 0, y: 1 },
      derivatives: { x: "y*cos(t)", y: "y^2*cos(t)/exp(sin(t))" },
      span: [0, 6],
    });
    const [loose, tight] = [1e-5, 1e-8].map((rtol) => {
      const { state, steps } = solveWithRodas4(model, { rtol, atol: rtol }).members[0];
      return { steps, error: Math.abs(state[1] - Math.exp(Math.sin(6))) };
    });
    const order = Math.log(loose.error / tight.error) / Math.log(tight.steps / loose.steps);
    expect(order).toBeGreaterThan(3.5);
    expect(tight.error).toBeLessThan(1e-6);
  });

  test("reaches Pollution's reference in few steps, which takes a right LU", () => {
    const { spec, reference } = problems.pollution;
    const model = defineModel(spec);
    const { state, steps } = solveWithRodas4(model, { rtol: 1e-7 }).members[0];
    model.states.forEach((name, i) => expect(state[i]).toBeCloseTo(reference[name], 6));
    expect(steps).toBeLessThan(60);
  });
});
