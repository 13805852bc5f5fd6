// Runs the GPU's factorisations and solves on matrices of a test's choosing.
import { BufferUsage, MapMode } from "../../../src/backends/gpu/runtime/flags.js";
import { PLAN, REPORT, ROUND } from "../../../src/backends/gpu/code/round-format.js";
import { pipelineFor, type Pipelines } from "../../../src/backends/gpu/runtime/pipelines.js";
import type { GpuPrecision } from "../../../src/backends/gpu/code/prelude.js";
import { workingForm } from "../../../src/backends/gpu/runtime/selftest.js";
import { sourcesOf } from "../../../src/backends/gpu/code/source.js";
import { Workspace } from "../../../src/backends/gpu/runtime/workspace.js";
import { Ending } from "../../../src/backends/interface.js";
import { schemesFor } from "../../../src/method/scheme.js";
import { tiled } from "../../../src/backends/gpu/code/layout.js";
import { sharedDevice } from "../../support/device.page.js";
import { range } from "../../support/numbers.js";
import {
  SCALE,
  jacobianOf,
  systemWith,
  type Equations,
  type Shape,
  type Solution,
} from "../linear-equations.js";

/** Solves in place for what is in the first four nodes of W. */
const SOLVE_INCREMENTS = `@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) local: u32) {
  let busy = enterTeam(workgroup.x, local) && crew < 4u;
  for (var i = hand; busy && i < M; i += HANDS) { setX(crew, i, W(crew, i)); }
  meet();
  solve(busy);
  meet();
  for (var i = hand; busy && i < M; i += HANDS) { setW(crew, i, X(crew, i)); }
}`;

async function contentOf(device: GPUDevice, buffer: GPUBuffer): Promise<ArrayBuffer> {
  const copy = device.createBuffer({
    size: buffer.size,
    usage: BufferUsage.MAP_READ | BufferUsage.COPY_DST,
  });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, copy, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await copy.mapAsync(MapMode.READ);
  const content = copy.getMappedRange().slice(0);
  copy.destroy();
  return content;
}

/** All members in one dispatch of the real `factor` kernel, and one of the sweeps' `solve`. */
export async function solveOnGpu(
  precision: GpuPrecision,
  pivoted: boolean,
  shape: Shape,
  members: readonly Equations[],
): Promise<Solution[]> {
  const device = await sharedDevice();
  const system = systemWith(shape);
  const schemes = schemesFor(4, 4, 2).map((scheme) => ({ ...scheme, gamma: 1 }));
  const sources = sourcesOf(system, {
    precision,
    form: (await workingForm(device))!,
    pivoted,
    schemes,
  });
  const [factor, solve] = await Promise.all([
    pipelineFor(device, "factor", sources.kernels.factor),
    pipelineFor(device, "solve", sources.solve + SOLVE_INCREMENTS),
  ]);
  const workspace = await Workspace.allocate(
    device,
    sources,
    { bindings: factor.getBindGroupLayout(0) } as Pipelines,
    { batches: 1, slots: members.length, outputs: 1, sampled: 1, resumes: false },
  );
  const { buffers } = workspace;
  const { layout } = sources;
  const { realWords, work } = layout;
  const wordOf = (member: number, item: number) =>
    realWords * tiled(layout, member, work.end, item);
  const sideAt = (member: number, i: number, side: number) =>
    wordOf(member, work.W + side * system.size + i);

  const commands = new Float32Array(buffers.commands.size / 4);
  const words = new Float32Array(buffers.work.size / 4);
  new Uint32Array(commands.buffer)[ROUND.attempts] = members.length;
  members.forEach((equations, member) => {
    commands[ROUND.end + member * PLAN.end + PLAN.h] = SCALE;
    jacobianOf(system, equations).forEach(
      (value, n) => (words[wordOf(member, work.jacobian + n)] = value),
    );
    equations.sides.forEach((row, i) =>
      row.forEach((value, side) => (words[sideAt(member, i, side)] = value)),
    );
  });
  device.queue.writeBuffer(buffers.commands, 0, commands);
  device.queue.writeBuffer(buffers.work, 0, words);

  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setBindGroup(0, workspace.bindGroup());
  for (const [pipeline, { teams }] of [
    [factor, sources.shapes.teams.factor],
    [solve, sources.shapes.teams.step],
  ] as const) {
    pass.setPipeline(pipeline);
    pass.dispatchWorkgroups(Math.ceil(members.length / teams));
  }
  pass.end();
  device.queue.submit([encoder.finish()]);
  const [reports, solved] = [
    new Uint32Array(await contentOf(device, buffers.results)),
    new Float32Array(await contentOf(device, buffers.work)),
  ];
  workspace.destroy();

  const valueAt = (at: number) => solved[at] + (realWords === 2 ? solved[at + 1] : 0);
  const isSingular = (member: number) =>
    reports[member * REPORT.end + REPORT.status] === Ending.Singular;
  return members.map((_, member) =>
    isSingular(member)
      ? undefined
      : shape.map((_, i) => range(4).map((side) => valueAt(sideAt(member, i, side)))),
  );
}
