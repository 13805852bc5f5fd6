import { describe, expect, test } from "vitest";
import { defineModel } from "../../src/model/system/system.js";
import { Constants } from "../../src/uq/constants.js";
import { planStudy } from "../../src/uq/plan.js";
import { SAMPLERS, sampleCube } from "../../src/uq/samplers.js";
import { directionNumbers } from "../../src/uq/sobol.js";
import type { Study } from "../../src/uq/types.js";
import { parseLaw } from "../../src/uq/vary.js";

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);
const mean = (values: number[]): number => values.reduce((sum, x) => sum + x) / values.length;
const distinct = (values: number[]): number => new Set(values).size;

describe("samplers", () => {
  test("direction numbers follow the recurrence of x³ + x + 1 from 1, 3, 1", () => {
    expect(range(6).map((k) => directionNumbers(3)[k] / 2 ** (31 - k))).toEqual([
      1, 3, 1, 5, 31, 29,
    ]);
  });

  test.each([
    ["sobol", 256],
    ["lhs", 257],
    ["lhs", 3],
  ] as const)("%s puts one of %i points in each stratum of 1,200 dimensions", (sampler, size) => {
    for (const coordinate of sampleCube(sampler, 1200, size, 7))
      expect(distinct(range(size).map((i) => Math.floor(size * coordinate(i))))).toBe(size);
  });

  test("scrambling keeps one point in every box of the first two dimensions, far into the sequence too", () => {
    const [x, y] = sampleCube("sobol", 2, 2 ** 32, 3);
    for (const start of [0, 2 ** 32 - 256]) {
      for (const bits of range(9))
        expect(
          distinct(
            range(256).map(
              (i) =>
                256 * Math.floor(2 ** bits * x(start + i)) +
                Math.floor(2 ** (8 - bits) * y(start + i)),
            ),
          ),
        ).toBe(256);
    }
  });

  test.each(SAMPLERS)("%s is uniform in pairs of dimensions, and follows the seed", (sampler) => {
    const size = 16384;
    const cube = sampleCube(sampler, 1000, size, 0);
    for (const [i, j] of [
      [0, 1],
      [1, 2],
      [0, 999],
      [500, 501],
    ]) {
      const counts = new Array<number>(64).fill(0);
      for (const n of range(size))
        counts[8 * Math.floor(8 * cube[i](n)) + Math.floor(8 * cube[j](n))]++;
      // Chi-squared with 63 degrees of freedom passes 120 once in 50,000 times.
      expect(counts.reduce((sum, count) => sum + (count - 256) ** 2 / 256, 0)).toBeLessThan(120);
    }
    expect(sampleCube(sampler, 2, size, 0)[1](9)).toBe(cube[1](9));
    expect(sampleCube(sampler, 2, size, 1)[1](9)).not.toBe(cube[1](9));
  });
});

describe("distributions", () => {
  test.each([
    ["uniform(-pi, pi)", 0, Math.PI ** 2 / 3],
    ["loguniform(1,exp(1))", Math.E - 1, (Math.E ** 2 - 1) / 2 - (Math.E - 1) ** 2],
    ["normal(3,2)", 3, 4],
    ["truncnormal(1,2,1,inf)", 1 + 2 * Math.sqrt(2 / Math.PI), 4 * (1 - 2 / Math.PI)],
    ["lognormal(log(2),0.25)", 2 * Math.exp(1 / 32), 4 * Math.exp(1 / 16) * (Math.exp(1 / 16) - 1)],
    ["triangular(1,2,6)", 3, 21 / 18],
  ])("%s has its mean and variance", (text, expected, variance) => {
    const constants = new Constants(defineModel({ states: { y: 0 }, derivatives: { y: 0 } }));
    const evaluate = (argument: string) =>
      constants.valueOf({ text: argument, place: "", input: "y" });
    const { at } = parseLaw(text, "", evaluate);
    const values = range(50_000).map((i) => at((i + 0.5) / 50_000));
    expect(mean(values)).toBeCloseTo(expected, 4);
    expect(mean(values.map((x) => (x - expected) ** 2)) / variance).toBeCloseTo(1, 3);
  });

  test("the normal quantile holds in its tails", () => {
    expect(parseLaw("normal(0,1)", "").at(0.975)).toBeCloseTo(1.959963984540054, 12);
    expect(parseLaw("normal(0,1)", "").at(9.865876450377e-10)).toBeCloseTo(-6, 6);
  });
});

describe("designs", () => {
  const model = defineModel({
    parameters: { a: 1, b: 1 },
    definitions: { k1: "a", k2: "b", k3: "2" },
    states: { y: 1 },
    derivatives: { y: "k1+k2+k3" },
    span: [0, 1],
  });
  const members = (study: Study): number[][] => {
    const { size, inputs } = planStudy(model, study).design;
    return range(size).map((member) => inputs.map(({ valueFor }) => valueFor(member)));
  };

  test("grids form a product, with the same samples at each point", () => {
    expect(members({ vary: { a: "linspace(1,0,2)", b: "logspace(0.1,10,3)" } })).toEqual([
      [1, 0.1],
      [1, 1],
      [1, 10],
      [0, 0.1],
      [0, 1],
      [0, 10],
    ]);
    const [[u], [v]] = members({ vary: { y: "uniform(0,1)" }, samples: 2 });
    expect(members({ vary: { y: "uniform(0,1)", a: "linspace(0,1,2)" }, samples: 2 })).toEqual([
      [u, 0],
      [v, 0],
      [u, 1],
      [v, 1],
    ]);
  });

  test("a pattern passes over what is named or set", () => {
    const { study } = planStudy(model, {
      vary: { "k*_factor": "uniform(1,2)", k2_factor: "uniform(3,4)" },
      set: { k3_factor: 2 },
    });
    expect(study.vary).toEqual({ k1_factor: "uniform(1,2)", k2_factor: "uniform(3,4)" });
  });

  test("a plan's study, sent through JSON, gives the same plan", () => {
    const { study } = planStudy(model, {
      vary: { "k*_factor": "normal(1,0.1)" },
      sensitivity: "morris",
      sampler: "lhs",
    });
    expect(planStudy(model, JSON.parse(JSON.stringify(study))).study).toEqual(study);
  });

  test.each<[Study, RegExp]>([
    [{ vary: { a: "unifrom(0,1)" } }, /^vary\.a: .*Did you mean "uniform"/],
    [{ vary: { a: "uniform(2,1)" } }, /low must be below high/],
    [{ vary: { a: "uniform(0,5,1,5)" } }, /takes 2 numbers/],
    [{ vary: { a: "normal(0,1/0)" } }, /sd must be a finite number, but is "1\/0"/],
    [{ vary: { a: "logspace(-1,1,5)" } }, /not their exponents/],
    [{ vary: { a: "truncnormal(0,1,20,30)" } }, /less than 1e-8/],
    [{ vary: { k1: "uniform(0,1)" } }, /^vary: "k1" is a definition.*"k1_factor"/],
    [{ vary: { "z*": "uniform(0,1)" } }, /fits no parameter/],
    [
      { vary: { "k*": "uniform(0,1)", "*1_factor": "uniform(0,1)" } },
      /"k1_factor" also fits "k\*"/,
    ],
    [{ vary: { a: "uniform(0,1)" }, members: { b: [1] } }, /cannot be combined/],
    [{ vary: { a: "uniform(0,1)" }, samples: 1e10 }, /^samples: .*limit/],
    [{ vary: { a: "uniform(0,1)" }, seed: 0.5 }, /^seed: /],
    [{ vary: { a: "linspace(0,1,3)" }, samples: 10 }, /^samples: has no effect/],
    [{ vary: { a: "linspace(0,1,3)" }, sensitivity: "sobol" }, /this is a grid/],
    [{ vary: { a: "uniform(0,1)", b: "uniform(0,1)" }, groups: { a: "b" } }, /^groups\.a: /],
  ])("refuses %j", (study, message) => {
    expect(() => planStudy(model, study)).toThrow(message);
  });
});
