import { expect, test } from "vitest";
import { differences } from "../../src/checkpoint/differences.js";
import { defineModel } from "../../src/model/system/system.js";
import { planStudy } from "../../src/uq/plan.js";
import type { Study } from "../../src/uq/types.js";

const spec = {
  parameters: { a: 1, b: 2 },
  states: { x: 1 },
  derivatives: { x: "-a*b*x" },
  span: [0, 1],
} as const;
const definition = (study: Study, derivative: string = spec.derivatives.x) => ({
  plan: planStudy(defineModel({ ...spec, derivatives: { x: derivative } }), study),
  others: new Map(),
});
const LAW = "uniform(1,2)";

test.each<[Study, Study, string[]]>([
  [
    { set: { a: 1, b: 3 }, backend: "cpu" },
    { set: { b: 3, a: 1 }, rtol: 1e-4, backend: "gpu" },
    [],
  ],
  [
    { vary: { a: LAW, b: LAW } },
    { vary: { b: LAW, a: LAW } },
    ["vary: the same names in another order"],
  ],
  [
    { members: { a: Float64Array.of(NaN, 1, 2) } },
    { members: { a: Float64Array.of(NaN, 3, 4) } },
    ["members.a.value 2: 1 in the folder, 3 now"],
  ],
  [
    { saveAt: [1] },
    { saveAt: [0.5, 1], order: 6 },
    ["saveAt: 1 values in the folder, 2 now", "order: not given in the folder, 6 now"],
  ],
])("studies differ by what changes their result: %j and %j", (a, b, expected) => {
  expect(
    differences(definition(a), definition(b)).map(({ path, text }) => `${path.join(".")}: ${text}`),
  ).toEqual(expected);
});

test("an edited equation is a difference", () => {
  expect(differences(definition({}), definition({}, "-a*x"))).toEqual([
    { path: ["model", "derivatives", "x"], text: '"-a*b*x" in the folder, "-a*x" now' },
  ]);
});
