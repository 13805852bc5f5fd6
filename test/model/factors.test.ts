import { expect, test } from "vitest";
import { factorNames, withFactors } from "../../src/model/factors.js";
import type { ModelSpec } from "../../src/model/spec.js";
import { slopes } from "./evaluate.js";

const spec: ModelSpec = {
  parameters: { k: 2 },
  states: { a: 0, b: 0, c: 0 },
  definitions: { sun: "k + 1" },
  reactions: [
    { rate: "sun - 1", change: { a: 1 } },
    { name: "split", rate: 5, change: { b: 1 } },
    { name: "split", rate: "k > 0 ? 7 : 0", change: { c: 1 } },
  ],
};

test("a multiplier scales the whole of a definition, or every reaction of its name, and starts at 1", () => {
  const before = structuredClone(spec);
  const scaled = withFactors(spec, factorNames(spec));
  expect(scaled.parameters).toEqual({ k: 2, sun_factor: 1, R1_factor: 1, split_factor: 1 });
  expect(slopes(scaled)).toEqual({ a: 2, b: 5, c: 7 });
  expect(slopes(scaled, { at: { sun_factor: 2, R1_factor: 10, split_factor: 3 } })).toEqual({
    a: 50,
    b: 15,
    c: 21,
  });
  expect(spec).toEqual(before);
});

test("other names are left alone, and no multiplier is applied twice", () => {
  expect(withFactors(spec, ["k", "k_factor", "a_factor", "R2_factor", "sun"])).toBe(spec);
  const twice = withFactors(withFactors(spec, ["R1_factor", "R1_factor"]), ["R1_factor"]);
  expect(slopes(twice, { at: { R1_factor: 3 } }).a).toBe(6);
});

test("where names meet, a reaction's own wins over a definition, and both over a position", () => {
  const reactions = [
    { rate: 1, change: { a: 1 } },
    { rate: 1, change: { b: 1 } },
    { name: "R1", rate: "R1", change: { c: 1 } },
  ];
  const clash = {
    states: { a: 0, b: 0, c: 0, d: 0 },
    definitions: { R1: 1, R2: 1 },
    derivatives: { d: "R1 + R2" },
    reactions,
  };
  expect(
    slopes(withFactors(clash, factorNames(clash)), { at: { R1_factor: 3, R2_factor: 5 } }),
  ).toEqual({ a: 1, b: 1, c: 3, d: 6 });
});
