import { afterEach, beforeEach, expect, test } from "vitest";
import { capacityFor } from "../../../src/backends/gpu/runtime/capacity.js";
import { describeModel } from "../../../src/cli/inspect.js";
import { schemesFor } from "../../../src/method/scheme.js";
import { Graph } from "../../../src/model/expressions/graph.js";
import { LIMITS } from "../../../src/model/limits.js";
import { defineModel, solve } from "../../../src/node/index.js";
import { faultOf, systemFor } from "../evaluate.js";

const REFUSAL = /^model: .*so tightly coupled.*"fixedInJacobian"/;

const namesOf = (size) => Array.from({ length: size }, (_, i) => `y${i}`);
const sumOf = (size) => namesOf(size).join(" + ");

function specOf(size, derivative, rest = {}) {
  const names = namesOf(size);
  return {
    states: Object.fromEntries(names.map((y) => [y, 1])),
    derivatives: Object.fromEntries(names.map((y, i) => [y, derivative(y, i)])),
    span: [0, 1e-6],
    ...rest,
  };
}

const withSum = (size, derivative) => specOf(size, derivative, { definitions: { S: sumOf(size) } });
const fullyCoupled = (size) => withSum(size, (y) => `-${y}*S`);

const TOO_TIGHT = {
  "a sum in a definition": () => fullyCoupled(2000),
  "a sum that each equation writes out": () => specOf(400, (y) => `-${y}*(${sumOf(400)})`),
  reactions: () => ({
    ...withSum(2000, () => 0),
    reactions: namesOf(2000).map((y) => ({ rate: `S*${y}`, change: { [y]: -1 } })),
  }),
  "linear terms, of which some cancel": () => withSum(2000, (y) => `S - y7 - 2*${y}`),
  "a dense block in a chain": () =>
    specOf(3000, (y, i) => (i < 500 ? `-${y}*S` : `y${i - 1} - ${y}`), {
      definitions: { S: sumOf(500) },
    }),
  "the fill of a sparse pattern": () =>
    specOf(4000, (y, i) => [7, 61, 523].map((k) => `y${(k * i + 1) % 4000}`).join("*")),
  "a sum of 10,000 states": () => fullyCoupled(10_000),
};

/** Counts the operations that are asked of any graph. Every term of a derivative takes one. */
let operations = 0;
const { apply } = Graph.prototype;
beforeEach(() => {
  Graph.prototype.apply = function (...args) {
    operations++;
    return apply.apply(this, args);
  };
});
afterEach(() => {
  Graph.prototype.apply = apply;
});

test.each(Object.keys(TOO_TIGHT))(
  "states coupled through %s are refused before any derivative is built",
  async (kind) => {
    const model = defineModel(TOO_TIGHT[kind]());
    operations = 0;
    await expect(solve(model, { backend: "cpu" })).rejects.toThrow(REFUSAL);
    expect(operations).toBe(0);
  },
);

test("they are refused as early when they are inspected, or compiled for the GPU", () => {
  const spec = fullyCoupled(2000);
  const model = defineModel(spec);
  const system = systemFor(spec);
  operations = 0;
  expect(faultOf(() => describeModel(model))?.message).toMatch(REFUSAL);
  expect(faultOf(() => system.programsWithRounding)?.message).toMatch(REFUSAL);
  expect(operations).toBe(0);
});

test("the advice works: with the sum held fixed, the model is solved", async () => {
  const model = defineModel({ ...fullyCoupled(1000), fixedInJacobian: ["S"] });
  const result = await solve(model, { backend: "cpu", rtol: 1e-8 });
  expect(result.state("y0")[0]).toBeCloseTo(1 / (1 + 1000 * 1e-6), 7);
});

test.each(["0*S", "S - S", "floor(S)", "(t > 1 ? S : S + 1) - S"])(
  "%s has no derivative, and couples nothing",
  (term) => {
    const { elimination } = systemFor(withSum(400, (y) => `(${term}) - ${y}`));
    expect(elimination.column.length).toBe(400);
  },
);

test("a model past the limit keeps its Jacobian, for the GPU's dense LU", () => {
  const system = systemFor(fullyCoupled(392));
  expect(faultOf(() => system.elimination)?.message).toMatch(REFUSAL);
  expect(system.jacobian.length).toBe(392 ** 2);
});

test("the GPU takes no dense LU of a size at which the Jacobian is refused", () => {
  const system = systemFor(specOf(LIMITS.tightlyCoupledStates + 1, (y) => `-${y}`));
  const limits = { maxStorageBufferBindingSize: Infinity, maxBufferSize: Infinity };
  const gpu = { device: { limits }, adapter: { software: false } };
  const variant = { precision: "f32", form: "plain", pivoted: true, schemes: schemesFor(4, 4, 2) };
  const demand = {
    members: 1,
    outputs: 1,
    sampled: 1,
    outputsAtOnce: 1,
    chunkSize: 1,
    memoryBudget: Infinity,
  };
  expect(capacityFor(gpu, system, variant, demand)).toBeUndefined();
  expect(capacityFor(gpu, system, { ...variant, pivoted: false }, demand)).toBeDefined();
});
