import { describe, expect, it } from "vitest";
import { defineModel, solve, type Output, type SolveOptions } from "../../src/node/index.js";
import { expectRungs } from "../support/back-ends.js";
import { blowUp, decay, rotor } from "../support/models.js";
import { spaced, worstError } from "../support/numbers.js";
import { PLACES, cpu } from "../support/places.js";

const { PI, sin, cos, exp, acos, abs } = Math;

/**
 * Over one turn of the rotor, x = cos t and v = sin t. Each row is an output and its value at the
 * end.
 */
const ONE_TURN: Record<string, [Output, number]> = {
  energy: ["x^2 + v^2", 1],
  "parameters and time": ["w*t", 2 * PI],
  peak: [{ max: "x + v" }, Math.SQRT2],
  trough: [{ min: "x*v" }, -0.5],
  "stiff trough": [{ min: "z" }, -1],
  mean: [{ average: "x^2" }, 0.5],
  "mean with time": [{ average: "t*v" }, -1],
  "mean with kinks": [{ average: "abs(v)" }, 2 / PI],
  "peak at a kink": [{ max: "min(x, v)" }, Math.SQRT1_2],
  "trough at a kink": [{ min: "abs(v - 0.3)" }, 0],
  "share of time": [{ average: "x > 0.5" }, 1 / 3],
  "peak at a jump": [{ max: "t < 1 ? v : 0" }, sin(1)],
  staircase: [{ average: "floor(t)" }, (15 + 6 * (2 * PI - 6)) / (2 * PI)],
  "brief window": [
    { average: "t > 2 && t < 2.001 ? 1000*x : 0" },
    (1000 * (sin(2.001) - sin(2))) / (2 * PI),
  ],
  "peak in a brief window": [{ max: "abs(t - 4) < 1e-4 ? 3 : x" }, 3],
  "brief excess": [{ max: "v > 0.9995" }, 1],
  range: ["max(x + v) - min(x + v)", 2 * Math.SQRT2],
  "statistics, a value and the operation max": ["max(average(x^2), 0.1)*x/w", 0.5],
  integral: ["integral(x^2)/pi", 1],
  "integral with kinks": ["integral(abs(v))/4", 1],
};

describe.each(PLACES)("outputs on the %s", (_, place, precision) => {
  const tolerances = precision === "f32" ? { rtol: 2e-5, atol: 2e-6 } : { rtol: 1e-8, atol: 1e-9 };
  const bound = 10 * tolerances.rtol;

  async function solved(spec: typeof rotor, options: SolveOptions) {
    const [result] = await place.runs(spec, tolerances, options);
    expectRungs(result, precision);
    return result;
  }

  it("match their closed forms", async () => {
    const rows = Object.entries(ONE_TURN);
    const { values, outputs } = await solved(rotor, {
      span: [0, 2 * PI],
      outputs: Object.fromEntries(rows.map(([name, [output]]) => [name, output])),
    });
    expect(outputs).toEqual(rows.map(([name]) => name));
    expect(
      rows
        .map(([name, [, exact]], i) => [name, values[i] - exact] as const)
        .filter(([, error]) => !(abs(error) < bound)),
    ).toEqual([]);
  });

  it("find a brief excess wherever it falls in a step", async () => {
    const w = spaced(1, 2, 12);
    const { values } = await solved(rotor, {
      members: { w },
      span: [0, w.map((rate) => PI / rate)],
      outputs: { share: { average: "v > 0.999" } },
    });
    // An error in v moves the crossings by 1 / slope times as much.
    expect(
      worstError(
        values,
        w.map(() => (2 * acos(0.999)) / PI),
      ),
    ).toBeLessThan(bound / sin(acos(0.999)));
  });

  it("find a peak wherever it falls in a step", async () => {
    const phases = spaced(0.5, 2.5, 200);
    const members = {
      x: phases.map(cos),
      z: phases.map(cos),
      v: phases.map((phase) => -sin(phase)),
    };
    const { values } = await solved(rotor, {
      members,
      span: [0, 3],
      outputs: { top: { max: "x" } },
    });
    expect(
      worstError(
        values,
        phases.map(() => 1),
      ),
    ).toBeLessThan(bound);
  });

  it("run from the start up to each saved time, in any order", async () => {
    const saveAt = [5, 0, 1, 2.5, 1];
    const { values } = await solved(rotor, {
      saveAt,
      outputs: { now: "2*v", high: { max: "v" }, low: { min: "x" }, mean: { average: "x" } },
    });
    expect(
      worstError(
        values,
        saveAt.flatMap((t) => [
          2 * sin(t),
          sin(Math.min(t, PI / 2)),
          cos(Math.min(t, PI)),
          t === 0 ? 1 : sin(t) / t,
        ]),
      ),
    ).toBeLessThan(bound);
  });

  it("run backwards, and across breakpoints", async () => {
    const saveAt = [0, 1.2, 0.5];
    const outputs = {
      high: { max: "y" },
      low: { min: "y" },
      mean: { average: "y" },
      late: { average: "t > 1.5" },
    };
    const { values } = await solved(decay, {
      span: [2, 0],
      breakpoints: [0.5, 1],
      saveAt,
      outputs,
    });
    expect(
      worstError(
        values,
        saveAt.flatMap((t) => [exp(2 - t), 1, (exp(2 - t) - 1) / (2 - t), 0.5 / (2 - t)]),
        abs,
      ),
    ).toBeLessThan(bound);
  });

  it("change no step, and may pick, repeat or ignore states", async () => {
    const options = { members: { w: [1, 2] }, span: [0, 2] };
    const [all, picked, none] = await place.runs(
      rotor,
      options,
      {},
      { outputs: { b: "v", a: "x", c: "v" } },
      { outputs: { angle: "w*t", top: { max: "w*t" } } },
    );
    expect([...picked.values]).toEqual([1, 0, 1, 4, 3, 4].map((i) => all.values[i]));
    expect([...none.values]).toEqual([2, 2, 4, 4]);
    expectRungs(none, precision);
    expect([picked.work, none.work]).toEqual([all.work, all.work]);
  });

  it("are NaN from where a member failed, and never NaN in one that is ok", async () => {
    const [failing, undefinedAtEnd] = await place.runs(
      blowUp,
      { precision, maxSteps: 150 },
      { members: { p: [-1, 1] }, saveAt: [0.5, 2], outputs: { top: { max: "y" } } },
      { members: { p: [-0.1, -1] }, outputs: { root: { min: "sqrt(y - 0.5)" } } },
    );
    expect([...failing.values]).toEqual([1, 1, expect.closeTo(2, 3), NaN]);
    expect(failing.failed).toEqual([1]);
    expect(undefinedAtEnd.members.map(({ status }) => status)).toEqual(["ok", "not-finite"]);
  });
});

describe("outputs", () => {
  it("may use a model's definitions, on workers too", async () => {
    const k = spaced(1, 2, 10_000);
    const [result] = await cpu.runs(
      { ...decay, definitions: { loss: "k*y" } },
      {},
      { members: { k }, workers: 2, outputs: { lost: { average: "max(loss, 0)" } } },
    );
    expect(result.notes).toEqual([]);
    expect(
      worstError(
        result.values,
        k.map((rate) => 1 - exp(-rate)),
        abs,
      ),
    ).toBeLessThan(1e-4);
  });

  it.each([
    [{ a: "yy" }, 'outputs.a: unknown name "yy"'],
    [{ a: { mean: "y" } }, "outputs.a: must be an expression"],
    [{ a: { max: "y", min: "y" } }, "outputs.a: must be an expression"],
    [{}, "outputs: must name at least one"],
  ])("refuses %j", async (outputs, message) => {
    await expect(
      solve(defineModel(decay), { outputs: outputs as Record<string, Output> }),
    ).rejects.toThrow(message);
  });
});
