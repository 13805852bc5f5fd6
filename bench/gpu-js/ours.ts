// The solver's own dense kernels, lu-dense.wgsl and solve-dense.wgsl, on matrices that are put straight into its buffers.
import { GpuBatch } from "../../src/backends/gpu/runtime/batch.js";
import { BufferUsage, MapMode } from "../../src/backends/gpu/runtime/flags.js";
import { compilePipelines } from "../../src/backends/gpu/runtime/pipelines.js";
import { workingForm } from "../../src/backends/gpu/runtime/selftest.js";
import { KERNELS, sourcesOf } from "../../src/backends/gpu/code/source.js";
import { Workspace } from "../../src/backends/gpu/runtime/workspace.js";
import type { Plan } from "../../src/backends/interface.js";
import { schemesFor } from "../../src/method/scheme.js";
import { defineModel, systemOf, type System } from "../../src/model/system/system.js";
import { SIDES, type Contender, type Systems } from "./systems.js";

const IDLE = "@compute @workgroup_size(1) fn main() {}";

/** Solves for what is in W, and leaves the answer where `known` would be. */
const SOLVE = `@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (!enterAttempt(id.x)) { return; }
  for (var i = 0u; i < M; i++) { setX(i, increments(0u, i)); }
  solve();
  for (var i = 0u; i < M; i++) { setGroupItem(0u, GROUP_KNOWN + i, X(i)); }
}`;

/** Only its layout is used: every state's derivative depends on every state. */
function fullSystem(size: number): System {
  const names = Array.from({ length: size }, (_, i) => `y${i}`);
  const forEach = <T>(value: T): Record<string, T> =>
    Object.fromEntries(names.map((name) => [name, value]));
  return systemOf(
    defineModel({
      states: forEach(0),
      definitions: { total: names.join(" + ") },
      derivatives: forEach("total"),
    }),
  );
}

export async function blendode(
  { size, count, entry }: Systems,
  device: GPUDevice,
): Promise<Contender> {
  const system = fullSystem(size);
  const schemes = schemesFor(4, 4, 2);
  const whole = sourcesOf(system, {
    precision: "f32",
    form: (await workingForm(device)) ?? "plain",
    pivoted: true,
    schemes,
  });
  const idle = Object.fromEntries(KERNELS.map((name) => [name, IDLE])) as typeof whole.kernels;
  const sources = {
    ...whole,
    kernels: {
      ...idle,
      factor: whole.kernels.factor,
      step: [whole.common, whole.solve, SOLVE].join("\n"),
    },
  };
  const workspace = await Workspace.allocate(
    device,
    sources,
    await compilePipelines(device, sources),
    { batches: 1, slots: count, outputs: 1, sampled: 1, resumes: false },
  );

  const { tile, scalars, stages, group } = sources.layout;
  const place = (member: number, items: number, item: number): number =>
    (Math.floor(member / tile) * items + item) * tile + (member % tile);
  const [jacobians, sides] = [workspace.buffers.scalars, workspace.buffers.stages].map(
    (buffer) => new Float32Array(buffer.size / Float32Array.BYTES_PER_ELEMENT),
  );
  for (let member = 0; member < count; member++) {
    // The kernel factorises I − hγJ, and the plan makes hγ = 1.
    system.jacobian.forEach(
      ({ row, column }, n) =>
        (jacobians[place(member, scalars.end, scalars.jacobian + n)] =
          Number(row === column) - entry(member, row, column)),
    );
    for (let i = 0; i < size; i++)
      for (let side = 0; side < SIDES; side++)
        sides[SIDES * place(member, stages.end, stages.groups + group.W + i) + side] = entry(
          member,
          i,
          size + side,
        );
  }
  device.queue.writeBuffer(workspace.buffers.scalars, 0, jacobians);
  device.queue.writeBuffer(workspace.buffers.stages, 0, sides);
  const [, scheme] = schemes;
  const plan = { scheme, history: scheme, bank: 0, h: 1 / scheme.gamma } as Plan;
  const batch = new GpuBatch(workspace, 0, {
    rtol: 1,
    persistent: false,
    sampled: Uint32Array.of(0),
  });

  return {
    run() {
      for (let slot = 0; slot < count; slot++) batch.plan(slot, plan);
      return batch.attempt();
    },
    async solution() {
      const copy = device.createBuffer({
        size: sides.byteLength,
        usage: BufferUsage.MAP_READ | BufferUsage.COPY_DST,
      });
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToBuffer(workspace.buffers.stages, 0, copy, 0, copy.size);
      device.queue.submit([encoder.finish()]);
      await copy.mapAsync(MapMode.READ);
      const x = new Float32Array(copy.getMappedRange().slice(0));
      copy.destroy();
      return (member, i, side) =>
        x[SIDES * place(member, stages.end, stages.groups + group.known + i) + side];
    },
    dispose: () => workspace.destroy(),
  };
}
