import { describe, expect, it } from "vitest";
import { CpuBatch } from "../../../src/backends/cpu/batch.js";
import { compileCpu } from "../../../src/backends/cpu/compile.js";
import { Ending, type Plan } from "../../../src/backends/interface.js";
import { schemesFor } from "../../../src/method/scheme.js";
import { evaluatorOf } from "../../../src/model/expressions/program.js";
import { defineModel, systemOf } from "../../../src/model/system/system.js";
import { decay } from "../../support/models.js";

const TOLERANCE = 1e-6;
const h = 0.01;
const system = systemOf(defineModel(decay));
const [starter, method] = schemesFor(4, 4, 2);

const first: Plan = {
  scheme: starter,
  history: starter,
  bank: 0,
  h,
  ratio: 1,
  from: 0,
  to: starter.advance * h,
  expectedRate: 1,
  strictness: 1,
  leavesNegatives: false,
  attempts: 0,
  outputAt: 0,
};
const second: Plan = {
  ...first,
  scheme: method,
  bank: 1,
  from: first.to,
  to: first.to + method.advance * h,
};

/** Gives a function that attempts a step of y' = −k y, from y(0) = 1, and copies its report. */
async function newBatch(schemes = [starter, method]) {
  const batch = new CpuBatch(await compileCpu(system, schemes), {
    rtol: 0,
    atolShare: 0,
    persistent: false,
    sampled: Uint32Array.of(0),
    pivoted: false,
    functions: undefined,
  });
  const reload = () =>
    batch.load(0, {
      y: Float64Array.of(1),
      atol: Float64Array.of(TOLERANCE),
      traits: Uint8Array.of(0),
    });
  reload();
  const attempt = (plan: Plan, k = 1) => {
    const constants = new Float64Array(system.programs.constants.count);
    evaluatorOf(system.programs.constants.ofMember)(0, [], [k], constants);
    batch.setConstants(0, constants);
    batch.plan(0, plan);
    return { ...batch.report() };
  };
  return Object.assign(attempt, { reload });
}

describe("the CPU's report", () => {
  it("has a starter's speed and stiffness, and no low difference", async () => {
    const attempt = await newBatch();
    const report = attempt(first);
    const movement = 1 - Math.exp(-first.to);
    expect(report).toMatchObject({ ending: Ending.Converged, lowDifference: 0, roundingError: 0 });
    expect(report.speed).toBeCloseTo(h / TOLERANCE, 6);
    expect(report.startStiffness).toBeCloseTo(h / (movement + TOLERANCE), 4);
  });

  it("has the low difference of a later step, its speed, and no stiffness", async () => {
    const attempt = await newBatch();
    attempt(first);
    const report = attempt(second);
    expect(report).toMatchObject({ ending: Ending.Converged, startStiffness: 0 });
    expect((report.speed * TOLERANCE) / (h * Math.exp(-(second.from + second.to) / 2))).toBeCloseTo(
      1,
      1,
    );
    expect(report.lowDifference).toBeGreaterThan(report.highDifference);
  });

  it("has no norms from the attempt before, when a step fails", async () => {
    const attempt = await newBatch();
    attempt(first);
    attempt(second);
    expect(attempt(second, Infinity)).toMatchObject({
      ending: Ending.NotFinite,
      sweeps: 0,
      rate: NaN,
      error: NaN,
      highDifference: NaN,
      lowDifference: NaN,
    });
  });

  it("has no speed from the attempt before, when a starter cannot be factorised", async () => {
    const fresh = await newBatch();
    const used = await newBatch();
    used(first);
    const report = used(first, Infinity);
    expect(report).toMatchObject({ ending: Ending.NotFinite, speed: NaN });
    expect(report).toEqual(fresh(first, Infinity));
  });
});

describe("the CPU's slot", () => {
  it("gives a member nothing of the NaN that the one before it ended with", async () => {
    const schemes = schemesFor(4, 8, 2);
    const fresh = await newBatch(schemes);
    const used = await newBatch(schemes);
    used(first);
    const spoilt = used({ ...second, scheme: schemes.at(-1), ratio: NaN });
    expect(spoilt).toMatchObject({ ending: Ending.NotFinite, sweeps: 1 });
    used.reload();
    expect(used(first)).toEqual(fresh(first));
  });
});
