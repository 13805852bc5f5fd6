import { describe, expect, test } from "vitest";
import { histogram, quantile } from "../../src/uq/quantiles.js";
import { sampleCube } from "../../src/uq/samplers.js";
import { mergeSummaries, summarise } from "../../src/uq/summary.js";
import type { Summary } from "../../src/uq/types.js";
import { pageModule } from "../support/page.js";
import { PROBABILITIES, exactQuantile, momentsOf } from "./exact.js";

const page = pageModule<typeof import("./study.page.js")>(
  new URL("./study.page.ts", import.meta.url),
);

const SIZE = 6000;
const [u] = sampleCube("random", 1, SIZE, 1);

const SHAPES: Record<string, (u: number, i: number) => number> = {
  "a mean of 1e12 with a spread of 1e8": (u) => 1e12 + 1e8 * u,
  "both signs": (u) => Math.tan(3 * (u - 0.5)),
  "a long tail": (u) => u ** -2,
  "negative over 25 decades": (u) => -(10 ** (-25 * u)),
  "mostly zeros": (u) => Math.max(0, u - 0.7),
  "a range that keeps widening": (u, i) => (1 + u) * 1.01 ** i * (i > 5000 ? -1e-6 : 1),
  "one value": () => 0.1,
};
const columnOf = (shape: string): Float64Array =>
  new Float64Array(SIZE).map((_, i) => SHAPES[shape](u(i), i));
const summaryOf = (values: Float64Array): Summary => summarise(values.slice(), values.length);

function expectToDescribe(summary: Summary, values: Float64Array, digits: number): void {
  const sorted = values.toSorted();
  const { mean, variance } = momentsOf(values);
  const [min, max] = [sorted[0], sorted[sorted.length - 1]];
  expect(summary).toMatchObject({ count: values.length, min, max });
  expect(Math.abs(summary.mean - mean)).toBeLessThanOrEqual(
    10 ** -digits * Math.min(Math.abs(mean) + Math.sqrt(variance), max - min) +
      1e-15 * Math.abs(mean),
  );
  expect(Math.abs(summary.variance - variance)).toBeLessThanOrEqual(10 ** -digits * variance);
  for (const p of PROBABILITIES) {
    const { value, error } = quantile(summary, p);
    const exact = exactQuantile(sorted, p);
    expect(Math.abs(value - exact)).toBeLessThanOrEqual(error + 1e-15 * Math.abs(exact));
    // The bounds that the docs promise.
    expect(error).toBeLessThanOrEqual(Math.abs(exact) / 32 + 2 ** -30 * Math.max(-min, max));
    if (min > 0)
      expect(error).toBeLessThanOrEqual(
        (exact * Math.log2(max / min)) / 700 + 2 ** -22 * exact + 2 ** -30 * max,
      );
  }
}

describe.each(Object.keys(SHAPES))("%s", (shape) => {
  const values = columnOf(shape);

  test("pieces merge, in either order, into the summary of the whole", () => {
    const cuts = [0, 1, 300, 900, 2500, 2500, 5200, SIZE];
    const pieces = cuts
      .slice(1)
      .map((end, i) => structuredClone(summaryOf(values.subarray(cuts[i], end))));
    for (const merged of [pieces.reduce(mergeSummaries), pieces.reduceRight(mergeSummaries)]) {
      expectToDescribe(merged, values, 10);
      expect(merged.sketch).toEqual(summaryOf(values).sketch);
    }
  });

  test("the device summarises it, without failed members and values that are not finite", async () => {
    const given = Float32Array.from(values, (value, i) =>
      i === 3 ? NaN : i === 4 ? Infinity : i % 100 === 7 ? 1e30 : value,
    );
    const kept = Float64Array.from(
      given.filter((value, i) => Number.isFinite(value) && i % 100 !== 7),
    );
    const [summary, empty] =
      (await page.reduce(
        given,
        Uint32Array.from(given, (_, i) => (i % 100 === 7 ? 4 : 0x200)),
        false,
      )) ?? [];
    expectToDescribe(summary, kept, 5);
    expect([summary.missing, empty.count, empty.missing]).toEqual([62, 0, SIZE]);
    expectToDescribe(
      mergeSummaries(summaryOf(values), summary),
      Float64Array.of(...values, ...kept),
      5,
    );
  });
});

test("the device declines values that f32 may have lost", async () => {
  expect(await page.reduce(Float32Array.of(1, 0), Uint32Array.of(0, 0), true)).toBeUndefined();
  expect(
    await page.reduce(Float32Array.of(1e-37, 1.01e-37), Uint32Array.of(0, 0), false),
  ).toBeUndefined();
});

test("few values give exact quantiles, and those that are missing are counted", () => {
  const summary = mergeSummaries(
    summarise(Float64Array.of(4, NaN, 1), 5),
    summarise(Float64Array.of(-Infinity, 2, 9), 3),
  );
  expect(summary).toMatchObject({ count: 4, missing: 4, mean: 4, min: 1, max: 9 });
  expect(summary.variance).toBeCloseTo(38 / 3, 12);
  expect(quantile(summary, 0.5)).toEqual({ value: 3, error: 0 });
  expect(histogram(summary, 2)).toEqual({ edges: [1, 5, 9], counts: [3, 1] });
  expect(histogram(summary, [0, 2, 4]).counts).toEqual([1, 2]);
});

test("a histogram from bins has every value, nearly all in the right place", () => {
  const values = columnOf("both signs");
  const { edges, counts } = histogram(summaryOf(values), 21);
  expect(counts.reduce((sum, count) => sum + count)).toBe(SIZE);
  counts.forEach((count, i) =>
    expect(
      Math.abs(count - values.filter((x) => x >= edges[i] && x <= edges[i + 1]).length),
    ).toBeLessThan(12),
  );
});
