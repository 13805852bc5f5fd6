// WGSL's limits on variables. Chrome and Firefox allow more, so only a count can show a breach.
import { afterEach, describe, expect, test } from "vitest";
import { sourcesOf } from "../../../src/backends/gpu/code/source.js";
import type { Variant } from "../../../src/backends/gpu/code/variant.js";
import { defineModel, type ModelSpec } from "../../../src/index.js";
import { schemesFor } from "../../../src/method/scheme.js";
import { systemOf } from "../../../src/model/system/system.js";
import { problems } from "../../../src/problems/index.js";
import { UNROLLING } from "../../../src/tuning/gpu.js";
import { range } from "../../support/numbers.js";
import { variableBytes } from "./variable-bytes.js";

const LIMIT = 8192;

const modelWith = (size: number, derivative: (i: number) => string): ModelSpec => ({
  states: Object.fromEntries(range(size).map((i) => [`y${i}`, 1])),
  derivatives: Object.fromEntries(range(size).map((i) => [`y${i}`, derivative(i)])),
});
const series = (length: number, term: (n: number) => string) => range(length).map(term).join(" + ");
const decays = (size: number) => modelWith(size, (i) => `-${i + 1} * y${i}`);
const dense = (size: number) =>
  modelWith(size, (i) => series(size, (j) => `${1 / (i + j + 2)} * y${j}`));

function largestCounts(spec: ModelSpec, variants: readonly Variant[]) {
  const system = systemOf(defineModel(spec));
  const kernels = variants.flatMap((variant) => Object.values(sourcesOf(system, variant).kernels));
  const counts = kernels.map(variableBytes);
  return {
    inPrivate: Math.max(...counts.map((count) => count.private)),
    inFunction: Math.max(...counts.flatMap((count) => Object.values(count.functions))),
  };
}

const variantOf = (precision: Variant["precision"], order: number, pivoted = false): Variant => ({
  precision,
  form: "plain",
  pivoted,
  schemes: schemesFor(4, order, 2),
});
const SPARSE = [variantOf("f32", 6), variantOf("f32", 16), variantOf("df64", 16)];
const PIVOTED = [variantOf("f32", 16, true), variantOf("df64", 16, true)];

test("the count is right for a shader that was counted by hand", () => {
  const shader = `
    const N: u32 = 10;
    struct Pair { hi: f32, lo: f32 }
    alias Row = array<Pair, N>;
    var<private> row: Row;
    var<private> flag = 0u;
    var<workgroup> common: array<f32, 100>;
    fn first() -> Pair { return row[0]; } // var not: Row;
    fn main() {
      let constant = row;
      var pair = first();
      var copy = row;
      for (var i = 0u; i < N; i++) { var inner: array<f32, 3>; }
    }`;
  expect(variableBytes(shader)).toEqual({
    private: 80 + 4,
    functions: { first: 0, main: 8 + 80 + 4 + 12 },
  });
});

test.each<[string, ModelSpec, Variant[]]>([
  ["125 decays, the most that df64 unrolls", decays(125), SPARSE],
  ["600 decays", decays(600), [...SPARSE, ...PIVOTED]],
  ["2,000 decays, the most that f32 unrolls", decays(2000), SPARSE],
  ["a long equation", modelWith(1, () => series(600, (n) => `y0 * (y0 - ${n + 2})`)), SPARSE],
  ["a long forcing", modelWith(1, () => series(2500, (n) => `sin(${n + 2} * t)`)), SPARSE],
  ["6 states, all coupled", dense(6), [...SPARSE, ...PIVOTED]],
  ["44 states, all coupled", dense(44), [...SPARSE, ...PIVOTED]],
  ["EMEP", problems.emep.spec, [...SPARSE, ...PIVOTED]],
])("the kernels are within the limits for %s", (_, spec, variants) => {
  const { inPrivate, inFunction } = largestCounts(spec, variants);
  expect(inPrivate).toBeLessThanOrEqual(LIMIT);
  expect(inFunction).toBeLessThanOrEqual(LIMIT);
});

describe("however much the tuning would unroll", () => {
  const tuned = { ...UNROLLING };
  afterEach(() => void Object.assign(UNROLLING, tuned));

  test.each([
    ["solve", "f32", 2048],
    ["solve", "df64", 1024],
    ["factorisation", "f32", 682],
    ["factorisation", "df64", 512],
  ] as const)("the %s in %s fills a function at %i states, and no more", (_, precision, size) => {
    Object.assign(UNROLLING, { mostWeight: Infinity });
    const variants = [variantOf(precision, 6)];
    expect(largestCounts(decays(size), variants).inFunction).toBeGreaterThan(LIMIT - 12);
    for (const states of [size, size + 1])
      expect(largestCounts(decays(states), variants).inFunction).toBeLessThanOrEqual(LIMIT);
  });
});
