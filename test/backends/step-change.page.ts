// Drives a back end by hand, through steps whose sizes and orders no controller chose.
import { CpuBatch } from "../../src/backends/cpu/batch.js";
import { compileCpu } from "../../src/backends/cpu/compile.js";
import { GpuBatch } from "../../src/backends/gpu/runtime/batch.js";
import { compilePipelines } from "../../src/backends/gpu/runtime/pipelines.js";
import { workingForm } from "../../src/backends/gpu/runtime/selftest.js";
import { sourcesOf } from "../../src/backends/gpu/code/source.js";
import { Workspace } from "../../src/backends/gpu/runtime/workspace.js";
import type { Batch } from "../../src/backends/interface.js";
import { MemberState } from "../../src/step/member-state.js";
import { schemesFor } from "../../src/method/scheme.js";
import { evaluatorOf } from "../../src/model/expressions/program.js";
import type { Constants } from "../../src/model/system/programs.js";
import { systemOf } from "../../src/model/system/system.js";
import { sharedDevice } from "../support/device.page.js";
import { followsCosine } from "../support/models.js";
import { modelOf } from "../support/solved.js";

/** The first is taken by the starter. */
export type Steps = readonly { readonly order: number; readonly h: number }[];

const system = systemOf(modelOf(followsCosine));
const schemes = schemesFor(4, 16, 2);
const settings = { rtol: 1e-12, persistent: true, sampled: Uint32Array.of(0) };

/** The end of each step of y' = −k (y − cos t), from y(0) = 0. */
async function take(
  batch: Batch,
  { count, ofMember }: Constants,
  k: number,
  steps: Steps,
): Promise<Float64Array> {
  const track = new MemberState(schemes[0], 1, 0);
  const constants = new Float64Array(count);
  const ends = new Float64Array(steps.length);
  evaluatorOf(ofMember)(0, [], [k], constants);
  batch.load(0, Float64Array.of(0), Float64Array.of(settings.rtol));
  batch.setConstants(0, constants, "ofMember");
  track.to = 0;
  for (const [n, { order, h }] of steps.entries()) {
    const scheme =
      schemes[n === 0 ? 0 : schemes.findLastIndex((candidate) => candidate.order === order)];
    batch.plan(
      0,
      Object.assign(track, {
        scheme,
        h,
        ratio: n === 0 ? 1 : h / track.h,
        from: track.to,
        to: track.to + scheme.advance * h,
        expectedRate: 1,
      }),
    );
    await batch.attempt();
    batch.output(
      0,
      Object.assign(track, { history: scheme, bank: 1 - track.bank, outputAt: 0 }),
      ends,
      n,
    );
    await batch.attempt();
  }
  return ends;
}

export async function stepOnCpu(k: number, steps: Steps): Promise<Float64Array> {
  return take(
    new CpuBatch(await compileCpu(system, schemes), {
      ...settings,
      pivoted: false,
      functions: undefined,
    }),
    system.programs.constants,
    k,
    steps,
  );
}

export async function stepOnGpu(k: number, steps: Steps): Promise<Float64Array> {
  const device = await sharedDevice();
  const sources = sourcesOf(system, {
    precision: "df64",
    form: (await workingForm(device))!,
    pivoted: false,
    schemes,
  });
  const workspace = await Workspace.allocate(
    device,
    sources,
    await compilePipelines(device, sources),
    { batches: 1, slots: 1, outputs: 1, sampled: 1, resumes: false },
  );
  return take(
    new GpuBatch(workspace, 0, settings),
    system.guardedPrograms.constants,
    k,
    steps,
  ).finally(() => workspace.destroy());
}
