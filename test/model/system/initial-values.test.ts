// Values that a member computes at its start, and the keys that make states into species.
import { describe, expect, test } from "vitest";
import { createSolver, defineModel, type ModelSpec } from "../../../src/node/index.js";
import { BACK_ENDS, onCpu } from "../../support/back-ends.js";

const closeTo = (value: number) => expect.closeTo(value, 3);

/** k follows the half-life, and y starts at twice x. */
const DECAY: ModelSpec = {
  parameters: { halfLife: 1, k: Math.LN2 },
  follows: { k: "log(2)/halfLife" },
  states: { y: "2*x + t", x: 1 },
  derivatives: { y: "-k*y", x: 0 },
  outputs: ["y"],
  span: [0, 2],
};

describe.each(BACK_ENDS)("on the %s", (_, solve) => {
  test("a parameter follows those that vary, unless the run gives it", async () => {
    const members = { halfLife: [1, 2] };
    expect([...(await solve(DECAY, { members })).values]).toEqual([0.5, 1].map(closeTo));
    expect([...(await solve(DECAY, { members, set: { k: 0 } })).values]).toEqual([2, 2]);
  });

  test("an initial value follows other states, and the start", async () => {
    const solved = await solve(DECAY, { members: { x: [1, 3] }, span: [4, 5] });
    expect([...solved.values]).toEqual([3, 5].map(closeTo));
  });

  test("a reaction between compartments keeps the total amount", async () => {
    const spec: ModelSpec = {
      parameters: { inner: 1, outer: 4 },
      states: { a: 1, b: 0 },
      species: { a: { compartment: "inner" }, b: { compartment: "outer" } },
      reactions: [{ rate: "a", change: { a: -1, b: 1 }, scale: { a: "1/inner", b: "1/outer" } }],
    };
    const outputs = { b: "concentration(b)", total: "amount(a) + amount(b)" };
    const solved = await solve(spec, { span: [0, 2], members: { inner: [1, 2] }, outputs });
    const exact = [1, 2].flatMap((inner) => [(inner * (1 - Math.exp(-2 / inner))) / 4, inner]);
    expect([...solved.values]).toEqual(exact.map(closeTo));
  });
});

test("what is set on a live ensemble reaches the parameters that follow it", async () => {
  const live = createSolver(defineModel(DECAY), { backend: "cpu" }).start();
  await live.advanceTo(1);
  live.set({ halfLife: 0.5 });
  expect((await live.advanceTo(2)).values[0]).toEqual(closeTo(0.25));
});

test("a run's outputs replace the model's", async () => {
  expect([...(await onCpu(DECAY, { outputs: { x: "x" } })).values]).toEqual([1]);
});

test.each([
  [{ follows: { k: "y" }, states: { y: "k", x: 1 } }, /cycle: k -> y -> k/],
  [{ follows: { y: 1 } }, /^follows.*"y"/],
  [{ outputs: ["z"] }, /^outputs.*"z"/],
  [{ species: { y: { compartment: "cell" } } }, /^species\.y.*"cell"/],
  [{ units: { y: 1 } }, /^units\.y/],
])("a model with %j is refused", (change, message) => {
  expect(() => defineModel({ ...DECAY, ...change } as ModelSpec)).toThrow(message);
});
