import { expect, test, vi } from "vitest";
import type { ModelFunction, ModelSpec } from "../../src/index.js";
import { onCpu } from "../support/back-ends.js";
import { published, robertson } from "../support/models.js";
import { mescd, worstError } from "../support/numbers.js";

const derivatives: ModelFunction = (_t, [A, B, C], [k1, k2, k3], out) =>
  out.set([k3 * B * C - k1 * A, k1 * A - k2 * B * B - k3 * B * C, k2 * B * B]);
const jacobian: ModelFunction = (_t, [, B, C], [k1, k2, k3], out) =>
  out.set([-k1, k3 * C, k3 * B, k1, -2 * k2 * B - k3 * C, -k3 * B, 0, 2 * k2 * B, 0]);

test.each([
  ["with", vi.fn(jacobian)],
  ["without", undefined],
])("a function %s a Jacobian solves Robertson as well as expressions do", async (_, given) => {
  const { reference, tolerances } = published("robertson", 1e-7);
  const { values, work } = await onCpu({ ...robertson, derivatives, jacobian: given }, tolerances);
  expect(mescd(values, reference, tolerances)).toBeGreaterThan(6);
  expect(work.steps).toBeLessThan(1.2 * (await onCpu(robertson, tolerances)).work.steps);
  if (given) expect(given).toHaveBeenCalledTimes(work.factorisations);
});

test("a function runs on the CPU even when the GPU is asked for, and the result says why", async () => {
  const { backend, notes, precisions } = await onCpu(
    { ...robertson, derivatives },
    { backend: "gpu" },
  );
  expect({ backend, notes, f64: precisions.f64 }).toEqual({
    backend: "cpu",
    notes: [expect.stringContaining("JavaScript function")],
    f64: 1,
  });
});

test("a function gets time and each member's parameters, and cannot disturb the solver by writing to them", async () => {
  const spec: ModelSpec = {
    parameters: { a: 1 },
    states: { y: "a" },
    derivatives(t, y, p, out) {
      out[0] += p[0] * Math.cos(t);
      y[0] = p[0] = NaN;
    },
  };
  const { values } = await onCpu(spec, {
    span: [0, 2],
    members: { a: [1, 3] },
    rtol: 1e-8,
    workers: 2,
  });
  expect(
    worstError(
      values,
      [1, 3].map((a) => a * (1 + Math.sin(2))),
    ),
  ).toBeLessThan(1e-6);
});

test("a function's NaN fails its member, and its exception ends the run", async () => {
  const spec = (fail: () => number): ModelSpec => ({
    parameters: { until: 9 },
    states: { y: 0 },
    derivatives: (t, _y, p, out) => void (out[0] = t < p[0] ? 1 : fail()),
  });
  const options = { span: [0, 2], members: { until: [9, 1] } };
  const { members } = await onCpu(
    spec(() => NaN),
    options,
  );
  expect(members).toMatchObject([
    { status: "ok" },
    { status: "not-finite", timeReached: expect.closeTo(1, 6), values: [NaN] },
  ]);
  await expect(
    onCpu(
      spec(() => JSON.parse("{")),
      options,
    ),
  ).rejects.toThrow(SyntaxError);
});

test.each([
  ["a list", { derivatives: (_t: number, y: Float64Array) => [-y[0]] }, "derivatives"],
  ["a number", { derivatives: (_t: number, y: Float64Array) => -y[0] }, "derivatives"],
  [
    "its Jacobian",
    {
      derivatives: ((_t, y, _p, out) => (out[0] = -y[0])) satisfies ModelFunction,
      jacobian: () => [[-1]],
    },
    "jacobian",
  ],
])("a function that returns %s and fills nothing is refused", async (_, functions, place) => {
  await expect(onCpu({ states: { y: 1 }, span: [0, 1], ...functions })).rejects.toThrow(
    `${place}: returns its values`,
  );
});
