import { expect, test, vi } from "vitest";
import { InputError, solve, type Model, type SolveOptions } from "../../src/node/index.js";
import { rotor } from "../support/models.js";
import { modelOf } from "../support/solved.js";

const model = modelOf(rotor);

test.each<[string, object, RegExp]>([
  ["options", { rtoll: 1e-3 }, /Did you mean "rtol"/],
  ["members", { members: { K: [1] } }, /"K" is not a parameter or a state. Did you mean "k"/],
  ["members.x", { members: { k: [1, 2], x: [1] } }, /has 1 values, but members.k has 2/],
  ["members.k", { members: { k: 1 } }, /must be a list/],
  ["members.k[1]", { members: { k: [1, "2"] } }, /must be a number, but is "2"/],
  ["set.k", { set: { k: 1 }, members: { k: [1] } }, /also a column/],
  ["set.x", { set: { x: NaN } }, /finite/],
  ["span", { span: [1] }, /a start and an end/],
  ["span[1]", { span: [0, Infinity] }, /finite/],
  ["span[1]", { span: [0, [1, 2, 3]], members: { k: [1, 2] } }, /equally long/],
  ["rtol", { rtol: 0 }, /positive/],
  ["rtol", { rtol: -1e-4 }, /positive/],
  ["rtol", { rtol: NaN }, /positive/],
  ["rtol", { rtol: 1 }, /below 1/],
  ["rtol", { rtol: 1e-17 }, /more digits than f64/],
  ["atol", { atol: 0 }, /positive/],
  ["atol", { atol: [1, 1] }, /3 states/],
  ["atol[2]", { atol: [1, 1, -1] }, /positive/],
  ["atol", { atol: { x: 1, v: 1 } }, /"z"/],
  ["saveAt", { saveAt: [5, 10.5, 1] }, /10.5 is outside the span/],
  ["saveAt", { saveAt: [5, -1] }, /-1 is outside the span/],
  ["saveAt", { saveAt: [5], span: [0, [6, 4]] }, /span of member 1/],
  ["saveAt", { saveAt: [] }, /at least one/],
  ["saveAt[1]", { saveAt: [1, NaN] }, /finite/],
  ["saveAt", { saveAt: new Float64Array(1e5), members: { k: new Float64Array(1e4) } }, /limit/],
  ["breakpoints[0]", { breakpoints: [NaN] }, /finite/],
  ["order", { order: 5 }, /one of "auto", 3, 4, 6/],
  ["order", { order: 3 }, /only with a fixed step/],
  ["choice", { choice: 3 }, /one of/],
  ["fixedStep", { fixedStep: -1 }, /positive/],
  ["firstStep", { firstStep: 0 }, /positive/],
  ["maxStep", { maxStep: 1, fixedStep: 1 }, /fixed step/],
  ["maxSteps", { maxSteps: 1.5 }, /whole number/],
  ["stepsPerRound", { stepsPerRound: 0 }, /whole number/],
  ["backend", { backend: "cuda" }, /one of "auto", "gpu", "cpu"/],
  ["precision", { backend: "gpu", precision: "f64" }, /no f64/],
  ["chunkSize", { chunkSize: 0 }, /at least 1/],
  ["workers", { workers: -1 }, /at least 1/],
  ["device", { device: {} }, /GPUDevice/],
  ["signal", { signal: new AbortController() }, /AbortSignal/],
])("a bad option is refused at %s, before any work (%#)", async (place, options, reason) => {
  const onProgress = vi.fn();
  const error = await solve(model, { ...(options as SolveOptions), onProgress }).catch(
    (thrown: unknown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ place, message: expect.stringMatching(reason) });
  expect(onProgress).not.toHaveBeenCalled();
});

test("a run needs a span, and a model from defineModel", async () => {
  await expect(solve(modelOf({ ...rotor, span: undefined }))).rejects.toMatchObject({
    place: "span",
  });
  await expect(solve(rotor as unknown as Model)).rejects.toThrow("defineModel");
});

test("the caller may reuse a column as soon as the run has started", async () => {
  const w = Float64Array.of(0, 0);
  const running = solve(model, { backend: "cpu", members: { w } });
  w.fill(1);
  expect([...(await running).state("x")]).toEqual([1, 1]);
});
