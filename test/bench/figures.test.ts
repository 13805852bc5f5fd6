import { describe, expect, test } from "vitest";
import { project } from "../../bench/projection.js";
import type { Counts } from "../../bench/gpu/counts.js";
import { loosestTolerance, type Racer } from "../../bench/race.js";
import { judgeFor } from "../../src/bench/accuracy.js";
import { gpuWinsFrom, type Point } from "../../src/bench/throughput.js";
import { cycled, spread, variedInputs } from "../../src/bench/workload.js";
import { defineModel, solve } from "../../src/node/index.js";

const decay = defineModel({
  parameters: { k: 2, off: 0 },
  states: { y: "k + 1" },
  derivatives: { y: "off - k * y" },
  span: [0, 1],
});

test("an ensemble varies the parameters, or else the states, and a member does not depend on its size", () => {
  expect(variedInputs(decay)).toEqual([["k", 2]]);
  expect(variedInputs(decay, ["k"])).toEqual([["y", 3]]);
  const members = spread([["k", 2]], 1.5);
  const { k } = members(1000);
  expect(k.subarray(0, 4)).toEqual(members(4).k);
  expect([k[0], Math.min(...k), Math.max(...k)]).toEqual([
    2,
    expect.closeTo(2 / 1.5, 1),
    expect.closeTo(3, 1),
  ]);
});

test("digits are those against the true solution, member by member", async () => {
  const k = [1, 2, 3];
  const judge = await judgeFor(
    { solve, model: decay, options: { rtol: 1e-6, atol: 1e-15 }, members: cycled({ k }) },
    3,
  );
  const errors = [1e-2, 1e-5, 1e-4];
  const values = Float64Array.from(k, (rate, i) => (rate + 1) * Math.exp(-rate) * (1 + errors[i]));
  expect(judge(values)).toEqual({ median: expect.closeTo(4), worst: expect.closeTo(2) });
  expect(judge(Float64Array.of(NaN))).toEqual({ median: 0, worst: 0 });
});

describe("the size from which the GPU wins", () => {
  const points = (rates: number[], rung = "f32"): Point[] =>
    rates.map((rate, i) => ({
      members: 4 ** i,
      seconds: 4 ** i / rate,
      rtol: 1e-4,
      digits: undefined,
      failed: 0,
      precisions: { f32: 0, df64: 0, f64: 0, [rung]: 4 ** i },
    }));
  const cpu = points([5, 10, 9], "f64");

  test("is where it stays ahead, of the CPU's best rate once the CPU's sizes end", () => {
    expect(gpuWinsFrom(points([6, 8, 9.5, 9.5, 11, 12]), cpu)).toBe(256);
    expect(gpuWinsFrom(points([6, 11, 8]), cpu)).toBeUndefined();
  });

  test("is not earned by members that failed or went to the CPU", () => {
    expect(gpuWinsFrom(points([20, 20]), cpu)).toBe(1);
    expect(gpuWinsFrom(points([20, 20], "f64"), cpu)).toBeUndefined();
    expect(
      gpuWinsFrom(
        points([20, 20]).map((point) => ({ ...point, failed: 1 })),
        cpu,
      ),
    ).toBeUndefined();
  });
});

test.for([0.5, 2])(
  "a racer with %s digits a decade gets the loosest tolerance that reaches the target",
  async (slope) => {
    const racer: Racer = {
      name: "ideal",
      run: async (rtol, members) => ({
        members,
        seconds: 1,
        ok: true,
        values: Float64Array.of(-slope * Math.log10(rtol)),
      }),
    };
    const { rtol } = await loosestTolerance(
      racer,
      3.99,
      ([median]) => ({ median, worst: median }),
      1,
    );
    expect(-Math.log10(rtol)).toBeCloseTo(4 / slope);
  },
);

test("a projection is bound by the slower of device and controller, and by readbacks when few members are in flight", () => {
  const counts = { perMember: { bytes: 3e6, steps: 100 }, batches: 2, slots: 1000 } as Counts;
  expect(project(counts, 1e-7, 1e11).rate).toBeCloseTo(1e5 / 3);
  expect(project(counts, 1e-7, 1e12)).toMatchObject({
    rate: expect.closeTo(1e5),
    controllerShare: expect.closeTo(10 / 13),
    delayedRate: expect.closeTo(2 / 1.013e-3),
  });
});
