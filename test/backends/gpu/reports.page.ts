import { sourcesOf } from "../../../src/backends/gpu/code/source.js";
import { GpuBatch } from "../../../src/backends/gpu/runtime/batch.js";
import { compilePipelines } from "../../../src/backends/gpu/runtime/pipelines.js";
import { workingForm } from "../../../src/backends/gpu/runtime/selftest.js";
import { Workspace } from "../../../src/backends/gpu/runtime/workspace.js";
import type { Plan } from "../../../src/backends/interface.js";
import { schemesFor } from "../../../src/method/scheme.js";
import { systemOf } from "../../../src/model/system/system.js";
import { sharedDevice } from "../../support/device.page.js";
import { modelOf } from "../../support/solved.js";

/**
 * The reports of three attempts at y' = −y² in one slot: a starter, the step after it, and a
 * starter from a state so large that f overflows.
 */
export async function threeAttempts(h: number, tolerance: number) {
  const device = await sharedDevice();
  const system = systemOf(modelOf({ states: { y: 1 }, derivatives: { y: "-y * y" } }));
  const schemes = schemesFor(4, 4, 2);
  const form = (await workingForm(device))!;
  const sources = sourcesOf(system, { precision: "f32", form, pivoted: false, schemes });
  const pipelines = await compilePipelines(device, sources);
  const capacity = { batches: 1, slots: 1, outputs: 1, sampled: 1, resumes: false };
  const workspace = await Workspace.allocate(device, sources, pipelines, capacity);
  const settings = { rtol: 0, atolShare: 0, persistent: false, sampled: Uint32Array.of(0) };
  const batch = new GpuBatch(workspace, 0, settings);

  async function attempt(index: number, bank: number) {
    const plan = {
      h,
      ratio: 1,
      from: 0,
      to: 0,
      expectedRate: 1,
      strictness: 1,
      leavesNegatives: false,
      attempts: 0,
      outputAt: 0,
    };
    batch.plan(0, { ...plan, scheme: schemes[index], history: schemes[0], bank } as Plan);
    await batch.attempt();
    return { ...batch.report(0) };
  }

  const start = { atol: Float64Array.of(tolerance), traits: Uint8Array.of(0) };
  batch.load(0, { ...start, y: Float64Array.of(1) });
  const starter = await attempt(0, 0);
  const next = await attempt(1, 1);
  batch.load(0, { ...start, y: Float64Array.of(1e30) });
  const failed = await attempt(0, 0);
  workspace.destroy();
  return { starter, next, failed };
}
