import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadModel } from "../../src/io/model-file.js";
import { BACK_ENDS, inChrome, onCpu } from "../support/back-ends.js";
import { expectExact, model } from "../support/closed-forms.js";
import { spaced } from "../support/numbers.js";
import { root } from "../support/paths.js";

const { spec: sunrise } = await loadModel(join(root, "test/data/inputs/sunrise.def"));
const SOURCE = 2.74e11;

const epidemic = model(
  { S: 0.999, I: 0.001, R: 0 },
  { S: "w*R - S*I", I: "S*I - 0.2*I", R: "0.2*I - w*R" },
  3650,
  { parameters: { w: 0.001 } },
);

describe.each(BACK_ENDS)("on the %s", (name, solve) => {
  const rounding = name === "CPU" ? 1e-11 : 1e-5;

  test.each([1e-3, 1e-1, 1, 30, 1e3, undefined])(
    "a radical rises at sunrise, with atol %s",
    async (atol) => {
      const outputs = { least: { min: "RAD" }, PER: "PER", total: "SRC + RAD/2 + PER" };
      // The sun's formula cancels at dawn, so the smaller tolerances may take the GPU's member up
      // to f64.
      const mayMoveUp = name === "GPU" && !(atol! >= 30);
      const { ok, values } = await (mayMoveUp ? inChrome : solve)(
        sunrise,
        { atol, outputs, audit: false },
        "gpu",
      );
      expect(ok).toBe(true);
      expect(values[0]).toBeGreaterThanOrEqual(-(atol ?? 1e-3));
      expect(values[1] / SOURCE).toBeCloseTo(1, 4);
      expect(Math.abs(values[2] / SOURCE - 1)).toBeLessThan(rounding);
    },
  );

  test("a state that would grow stays above −atol, and the total is kept", async () => {
    const options = {
      members: { w: spaced(3e-4, 3e-3, 12) },
      atol: 1e-3,
      saveAt: spaced(0, 3650, 30),
    };
    const { ok, values } = await solve(epidemic, { ...options, audit: false }, "gpu");
    expect(ok).toBe(true);
    expect(Math.min(...values)).toBeGreaterThanOrEqual(-1.5e-3);
    for (let i = 0; i < values.length; i += 3)
      expect(Math.abs(values[i] + values[i + 1] + values[i + 2] - 1)).toBeLessThan(rounding);
  });
});

test("a state leaves an unstable branch that goes through zero", async () => {
  await expectExact(["", model({ y: 1 }, { y: "((1 - t)*y - y^2)/1e-6" }, 2), 0], { atol: 1e-6 });
});

describe("a state that is declared not to be negative", () => {
  const declared = { nonNegative: true };
  const drained = model({ y: 1 }, { y: "t < 2 ? -1 : 1" }, 3, declared);

  test("waits at zero while the equations would drain it", async () => {
    await expectExact(["", drained, 1]);
    await expectExact(["", model({ y: 1 }, { y: "t > -2 ? 1 : -1" }, -3, declared), 1]);
  });

  test("is never negative where a function sees it", async () => {
    const seen: number[] = [];
    const derivatives = (t: number, [y]: Float64Array, _: unknown, out: Float64Array) => {
      seen.push(y);
      out[0] = t < 2 ? -1 : 1;
    };
    await expectExact(["", model({ y: 1 }, derivatives, 3, { ...declared, breakpoints: [2] }), 1]);
    expect(Math.min(...seen)).toBe(0);
  });

  test("fails its own member if it starts negative", async () => {
    const { members } = await onCpu(drained, { members: { y: [1, -1] } });
    expect(members.map(({ status }) => status)).toEqual(["ok", "bad-input"]);
    expect(members[1].message).toContain("nonNegative");
  });
});

test("a closed system rests at its steady state, but not while something leaks", async () => {
  const spec = model(
    { a: 1, b: 0, lost: 0 },
    { a: "1e6*(b - a)", b: "1e6*(a - b)", lost: "leak*b" },
    1e13,
    {
      parameters: { leak: 0 },
    },
  );
  const { members } = await onCpu(spec, {
    members: { leak: [0, 1e-20] },
    span: [0, [1e15, 1e11]],
    audit: false,
  });
  expect(members[0].values).toEqual([expect.closeTo(0.5, 9), expect.closeTo(0.5, 9), 0]);
  expect(members[0].steps).toBeLessThan(100);
  expect(members[1].values[2] / 5e-10).toBeCloseTo(1, 4);
});
