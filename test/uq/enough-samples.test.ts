// Intervals, and the warnings that a study gives of its own samples and laws.
import { describe, expect, test } from "vitest";
import { defineModel } from "../../src/node/index.js";
import { meanInterval, quantileInterval, runStudy, type Study } from "../../src/node/uq.js";
import { problems } from "../../src/problems/index.js";
import { planStudy } from "../../src/uq/plan.js";
import { summarise } from "../../src/uq/summary.js";
import { mean, range } from "../support/numbers.js";

const model = defineModel({
  parameters: { a: 1, b: 1 },
  states: { y: 0 },
  derivatives: { y: "a + b" },
  span: [0, 1],
});
const solved = (study: Study) =>
  runStudy(model, { backend: "cpu", audit: false, ...study }, { workers: 1 });
const summaryOf = (values: number[]) => summarise(Float64Array.from(values), values.length);

describe("95% intervals", () => {
  test.each([
    ["random", 256],
    ["random", 2048],
    ["lhs", 256],
    ["sobol", 256],
  ] as const)(
    "cover the truth in 90%% of 200 seeds, with %s and %i samples",
    (sampler, samples) => {
      const summaries = range(200).map((seed) => {
        const study = { vary: { a: "lognormal(0,0.5)" }, sampler, samples, seed };
        return summaryOf(range(samples).map(planStudy(model, study).design.inputs[0].valueFor));
      });
      const truths = [
        [summaries.map((summary) => meanInterval(summary)), Math.exp(0.125)],
        [summaries.map((summary) => quantileInterval(summary, 0.5)), 1],
        [summaries.map((summary) => quantileInterval(summary, 0.95)), Math.exp(0.5 * 1.644854)],
      ] as const;
      for (const [intervals, truth] of truths) {
        const coverage = mean(
          intervals.map(({ low, high }) => Number(low <= truth && truth <= high)),
        );
        expect(coverage).toBeGreaterThanOrEqual(0.9);
        // Independent samples show that they are not merely wide.
        if (sampler === "random") expect(coverage).toBeLessThan(0.995);
      }
    },
  );

  test("of a mean have Student's width, and are NaN where the samples are too few", () => {
    const ten = summaryOf(range(10));
    expect((meanInterval(ten).high - 4.5) / Math.sqrt(ten.variance / 10)).toBeCloseTo(2.262, 2);
    expect(quantileInterval(ten, 0.95).high).toBeNaN();
    expect(meanInterval(summaryOf([1, 2]))).toEqual({ low: NaN, high: NaN });
  });
});

test("the estimates on the way are those of smaller studies, whatever the chunks", async () => {
  const study = { vary: { a: "uniform(0,1)" }, sampler: "random", chunkSize: 300 } as const;
  const estimates = (await solved({ ...study, samples: 3000 })).settling?.y ?? [];
  const counts = estimates.map(({ count }) => count);
  expect([counts[0], counts.at(-1)]).toEqual([8, 3000]);
  expect(counts).toEqual([...new Set(counts)].sort((x, y) => x - y));
  for (const estimate of [estimates[3], estimates[estimates.length - 2]]) {
    const [smaller] = (await solved({ ...study, samples: estimate.count })).summaries.y;
    expect(estimate.mean).toBeCloseTo(smaller.mean, 12);
  }
});

test("too few samples for a ranking draw a warning, but a true tie does not", async () => {
  const study = { vary: { a: "uniform(0,1)", b: "uniform(0,1)" }, sensitivity: "sobol" } as const;
  const warningsWith = async (samples: number, seed = 0) =>
    (await solved({ ...study, samples, seed })).sensitivity?.warnings ?? [];
  expect(await warningsWith(1024)).toEqual([]);
  expect(await warningsWith(16)).toEqual([
    expect.stringMatching(/too wide .* 16 samples are too few/),
  ]);
  const ofThree = await Promise.all(range(5).map((seed) => warningsWith(3, seed)));
  expect(ofThree.join()).toContain("not between 0 and 1");
});

describe("a law that gives negative values", () => {
  const cooling = {
    parameters: { k: 1, outside: 1, push: 1 },
    states: { T: 1, x: 1, v: 0 },
    derivatives: { T: "-k*(T - outside) + x", x: "v", v: "push - x" },
    span: [0, 1],
  };
  const decay = {
    parameters: { k: 1 },
    states: { y: 1 },
    derivatives: { y: "-2*k*y" },
    span: [0, 1],
  };

  test.each([
    [
      "a rate constant",
      problems.robertson.spec,
      { k1: "normal(0.04,0.02)" },
      /a rate: k1 = normal/,
    ],
    ["the rate of a decay", decay, { k: "values(-1,1)" }, /a rate: k = /],
    ["the far end of a vast grid", decay, { k: "linspace(1,-1,4e9)" }, /a rate: k = /],
    ["a multiplier", problems.pollution.spec, { R3_factor: "normal(1,1)" }, /a rate: R3_factor/],
    ["a concentration", problems.robertson.spec, { B: "normal(0,1e-5)" }, /a state .*: B = /],
  ])("to %s draws a warning", (_, spec, vary, warning) => {
    expect(planStudy(defineModel(spec), { vary }).warnings).toEqual([
      expect.stringMatching(warning),
    ]);
  });

  test.each([
    ["too far out in its tail to be drawn", problems.robertson.spec, { k1: "normal(0.04,0.004)" }],
    [
      "to what may have either sign",
      cooling,
      { outside: "normal(0,1)", push: "normal(0,1)", x: "normal(0,1)" },
    ],
  ])("%s draws none", (_, spec, vary) => {
    expect(planStudy(defineModel(spec), { vary }).warnings).toEqual([]);
  });
});

test("listed values keep their order in the members, and are sorted for a curve", async () => {
  const rows: number[] = [];
  const { surface } = await runStudy(
    model,
    { vary: { a: "values(5, 1, 2*b)" }, backend: "cpu", chunkSize: 2 },
    { onChunk: (chunk) => rows.push(...(chunk.rows?.inputs.a ?? [])) },
  );
  expect(rows).toEqual([5, 1, 2]);
  expect(surface?.axes[0].values).toEqual([1, 2, 5]);
  expect([...(surface?.values.y ?? [])]).toEqual([2, 3, 6].map((y) => expect.closeTo(y, 9)));
  for (const [law, message] of [
    ["values(1)", /two or more/],
    ["values(1,2,1)", /1 is listed twice/],
    ["values(1,inf)", /value 2 must be/],
  ] as const)
    expect(() => planStudy(model, { vary: { a: law } })).toThrow(message);
});
