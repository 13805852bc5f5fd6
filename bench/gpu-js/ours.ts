// The solver's own dense kernels, lu-dense.wgsl and solve-dense.wgsl, on matrices that are put
// straight into its buffers.
import type { Layout } from "../../src/backends/gpu/code/layout.js";
import { WORD } from "../../src/backends/gpu/code/round-format.js";
import { GpuBatch } from "../../src/backends/gpu/runtime/batch.js";
import { mapForReading } from "../../src/backends/gpu/runtime/faults.js";
import { BufferUsage } from "../../src/backends/gpu/runtime/flags.js";
import { compilePipelines } from "../../src/backends/gpu/runtime/pipelines.js";
import { workingForm } from "../../src/backends/gpu/runtime/selftest.js";
import {
  KERNELS,
  sourcesOf,
  type Sources,
  type Variant,
} from "../../src/backends/gpu/code/source.js";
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
  for (var i = 0u; i < M; i++) {
    setX(i, increments(0u, i));
  }
  solve();
  for (var i = 0u; i < M; i++) {
    setGroupItem(0u, GROUP_KNOWN + i, X(i));
  }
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

/** A round of these kernels only factorises and solves. */
function linearAlgebraOf(system: System, variant: Variant): Sources {
  const whole = sourcesOf(system, variant);
  const idle = Object.fromEntries(KERNELS.map((name) => [name, IDLE])) as Sources["kernels"];
  const step = [whole.common, whole.solve, SOLVE].join("\n");
  return { ...whole, kernels: { ...idle, factor: whole.kernels.factor, step } };
}

/** The place of a member's item in a buffer, where each member has `items` of them. */
function tiled({ tile }: Layout, member: number, items: number, item: number): number {
  return (Math.floor(member / tile) * items + item) * tile + (member % tile);
}

/** The word in `stages` of one lane of an item of the first group. */
function sideAt(layout: Layout, member: number, item: number, side: number): number {
  return SIDES * tiled(layout, member, layout.stages.end, layout.stages.groups + item) + side;
}

function upload(workspace: Workspace, system: System, { size, count, entry }: Systems): void {
  const { device, buffers } = workspace;
  const { layout } = workspace.sources;
  const jacobians = new Float32Array(buffers.scalars.size / WORD);
  const sides = new Float32Array(buffers.stages.size / WORD);
  for (let member = 0; member < count; member++) {
    // The kernel factorises I − hγJ, and the plan makes hγ = 1.
    for (const [n, { row, column }] of system.jacobian.entries()) {
      const at = tiled(layout, member, layout.scalars.end, layout.scalars.jacobian + n);
      jacobians[at] = Number(row === column) - entry(member, row, column);
    }
    for (let i = 0; i < size; i++)
      for (let side = 0; side < SIDES; side++)
        sides[sideAt(layout, member, layout.group.W + i, side)] = entry(member, i, size + side);
  }
  device.queue.writeBuffer(buffers.scalars, 0, jacobians);
  device.queue.writeBuffer(buffers.stages, 0, sides);
}

async function readStages({ device, buffers }: Workspace): Promise<Float32Array> {
  const usage = BufferUsage.MAP_READ | BufferUsage.COPY_DST;
  const copy = device.createBuffer({ size: buffers.stages.size, usage });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffers.stages, 0, copy, 0, copy.size);
  device.queue.submit([encoder.finish()]);
  const stages = new Float32Array(await mapForReading(copy)).slice();
  copy.destroy();
  return stages;
}

export async function blendode(systems: Systems, device: GPUDevice): Promise<Contender> {
  const system = fullSystem(systems.size);
  const schemes = schemesFor(4, 4, 2);
  const form = (await workingForm(device)) ?? "plain";
  const sources = linearAlgebraOf(system, { precision: "f32", form, pivoted: true, schemes });
  const pipelines = await compilePipelines(device, sources);
  const capacity = { batches: 1, slots: systems.count, outputs: 1, sampled: 1, resumes: false };
  const workspace = await Workspace.allocate(device, sources, pipelines, capacity);
  upload(workspace, system, systems);

  // The first scheme is the starter.
  const scheme = schemes[1];
  const plan = { scheme, history: scheme, bank: 0, h: 1 / scheme.gamma } as Plan;
  const settings = { rtol: 1, persistent: false, sampled: Uint32Array.of(0) };
  const batch = new GpuBatch(workspace, 0, settings);
  return {
    run() {
      for (let slot = 0; slot < systems.count; slot++) batch.plan(slot, plan);
      return batch.attempt();
    },
    async solution() {
      const { layout } = sources;
      const stages = await readStages(workspace);
      return (member, i, side) => stages[sideAt(layout, member, layout.group.known + i, side)];
    },
    dispose: () => workspace.destroy(),
  };
}
