import { describe, expect, test } from "vitest";
import { defineModel } from "../../src/node/index.js";
import { runStudy, type Study } from "../../src/node/uq.js";
import { planStudy } from "../../src/uq/plan.js";
import { mean, range } from "../support/numbers.js";

const model = defineModel({
  parameters: { a: 0, b: 0, c: 0, d: 0 },
  states: { y: 0 },
  derivatives: { y: "a + b + c" },
  span: [0, 1],
});
const vary = { a: "normal(1,2)", b: "normal(0,3)" };
const solved = (study: Study) =>
  runStudy(model, { backend: "cpu", audit: false, ...study }, { workers: 1 });

function columnsOf(study: Study): number[][] {
  const { size, inputs } = planStudy(model, study).design;
  return inputs.map(({ valueFor }) => range(size).map(valueFor));
}

function correlationOf(x: number[], y: number[]): number {
  const covariance = (u: number[], v: number[]) =>
    mean(u.map((value, i) => value * v[i])) - mean(u) * mean(v);
  return covariance(x, y) / Math.sqrt(covariance(x, x) * covariance(y, y));
}

test.each([0.8, -0.6])("a + b with the correlation %d has its variance to 1%%", async (r) => {
  const { summaries } = await solved({ vary, correlate: { "a,b": r }, samples: 4096 });
  expect(Math.abs(summaries.y[0].variance / (4 + 9 + 12 * r) - 1)).toBeLessThan(0.01);
});

test("each input keeps its law, and those that are not named keep their values", () => {
  const study = {
    vary: { a: "uniform(0,1)", d: "uniform(0,1)", b: "uniform(2,4)", c: "uniform(0,1)" },
    samples: 4096,
  };
  const [a, d, b, c] = columnsOf({ ...study, correlate: { "b, a": 0.7, "b,c": -0.5 } });
  expect(d).toEqual(columnsOf(study)[1]);
  const deciles = range(9).map((i) => b.filter((value) => value < 2.2 + 0.2 * i).length / 4096);
  expect(deciles).toEqual(range(9).map((i) => expect.closeTo(0.1 * (i + 1), 2)));
  // Spearman's correlation under a Gaussian copula.
  const exact = [0.7, -0.5, 0].map((r) => expect.closeTo((6 / Math.PI) * Math.asin(r / 2), 2));
  expect([correlationOf(a, b), correlationOf(b, c), correlationOf(a, c)]).toEqual(exact);
});

test("correlated inputs that form a group get its share of the variance", async () => {
  const { sensitivity } = await solved({
    vary: { ...vary, c: "normal(0,4)" },
    correlate: { "a,b": 0.5 },
    groups: { a: "pair", b: "pair" },
    sensitivity: "sobol",
  });
  const shares = [19 / 35, 16 / 35].map((share) => expect.closeTo(share, 1.5));
  expect(sensitivity?.indices).toMatchObject(shares.map((share) => ({ S1: share, ST: share })));
});

describe("a study is refused", () => {
  const four = { ...vary, c: "uniform(0,1)", d: "uniform(0,1)" };

  test.each<[Study, RegExp]>([
    [
      { correlate: { "a,d": 0.1, "b,c": 0.9, "c,d": 0.9, "b,d": -0.5 } },
      /^correlate: .* among b, c, d: .*not positive definite/,
    ],
    [{ correlate: { "a,b": 0.9, "a,c": 0.9 } }, /among a, b, c: .*not given has the correlation 0/],
    [{ correlate: { "a,b": 1 } }, /^correlate\.a,b: must be a number between -1 and 1/],
    [{ correlate: { "a,a": 0.5 } }, /two different inputs/],
    [{ correlate: { "a,y": 0.5 } }, /"y" is not an input that varies/],
    [{ correlate: { "a,b": 0.5, "b,a": 0.5 } }, /given twice/],
    [{ correlate: { "a,b": 0.5 }, vary: { ...vary, b: "values(1,2)" } }, /"b" is on a grid/],
    [{ correlate: { "a,b": 0.5 }, sensitivity: "sobol" }, /need independent inputs/],
    [{ correlate: { "a,b": 0.5 }, sensitivity: "morris", groups: { a: "g", b: "h" } }, /one group/],
  ])("with %j", (study, message) => {
    expect(() => planStudy(model, { vary: four, ...study })).toThrow(message);
  });
});
