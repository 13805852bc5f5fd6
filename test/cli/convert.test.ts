import { expect, test } from "vitest";
import { formatModel } from "../../src/cli/convert.js";
import { defineModel, type ModelSpec } from "../../src/index.js";

test("a model is written with every key that it has", () => {
  const spec: Required<Omit<ModelSpec, "jacobian">> = {
    name: "decay",
    about: "A first-order loss",
    source: "None",
    span: [0, 1],
    breakpoints: [0.5],
    atol: 1e-6,
    nonNegative: ["y"],
    parameters: { k: 1 },
    states: { y: 1 },
    definitions: { loss: "k*y" },
    functions: { "twice(x)": "2*x" },
    tables: { rain: { x: [0, 1], y: [2, 3], interpolation: "previous", outside: "hold" } },
    events: [{ name: "dose", at: [0, "k"], set: { y: "twice(y)" }, stop: false }],
    fixedInJacobian: ["loss"],
    derivatives: { y: "-loss" },
    reactions: [{ rate: "y", change: { y: -1 } }],
  };
  expect(JSON.parse(formatModel(defineModel(spec).spec))).toEqual(spec);
});
