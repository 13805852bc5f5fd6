// The solver's own dense kernels, lu-dense.wgsl and solve-dense.wgsl, on matrices that are put
// straight into its buffers.
import { tiled, type Layout } from "../../src/backends/gpu/code/layout.js";
import { WORD } from "../../src/backends/gpu/code/round-format.js";
import { GpuBatch } from "../../src/backends/gpu/runtime/batch.js";
import { mapForReading } from "../../src/backends/gpu/runtime/faults.js";
import { BufferUsage } from "../../src/backends/gpu/runtime/flags.js";
import { compilePipelines } from "../../src/backends/gpu/runtime/pipelines.js";
import { workingForm } from "../../src/backends/gpu/runtime/selftest.js";
import { KERNELS, sourcesOf, type Sources } from "../../src/backends/gpu/code/source.js";
import type { Variant } from "../../src/backends/gpu/code/variant.js";
import { Workspace } from "../../src/backends/gpu/runtime/workspace.js";
import type { Plan } from "../../src/backends/interface.js";
import { schemesFor } from "../../src/method/scheme.js";
import { defineModel, systemOf, type System } from "../../src/model/system/system.js";
import { SIDES, type Contender, type Systems } from "./systems.js";

const IDLE = "@compute @workgroup_size(1) fn main() {}";

/** Solves for what is in the first nodes of W, and leaves the answers in the next ones. */
const SOLVE = `@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) local: u32) {
  let busy = enterTeam(workgroup.x, local) && crew < ${SIDES}u;
  for (var i = hand; busy && i < M; i += HANDS) { setX(crew, i, W(crew, i)); }
  meet();
  solve(busy);
  meet();
  for (var i = hand; busy && i < M; i += HANDS) { setW(${SIDES}u + crew, i, X(crew, i)); }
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
  const step = whole.solve + SOLVE;
  return { ...whole, kernels: { ...idle, factor: whole.kernels.factor, step } };
}

/** The word in `work` of state i at one node of W. */
function sideAt(layout: Layout, member: number, i: number, node: number): number {
  return tiled(layout, member, layout.work.end, layout.work.W + node * layout.states + i);
}

function upload(workspace: Workspace, system: System, { size, count, entry }: Systems): void {
  const { device, buffers } = workspace;
  const { layout } = workspace.sources;
  const words = new Float32Array(buffers.work.size / WORD);
  for (let member = 0; member < count; member++) {
    // The kernel factorises I − hγJ, and the plan makes hγ = 1.
    for (const [n, { row, column }] of system.jacobian.entries()) {
      const at = tiled(layout, member, layout.work.end, layout.work.jacobian + n);
      words[at] = Number(row === column) - entry(member, row, column);
    }
    for (let i = 0; i < size; i++)
      for (let side = 0; side < SIDES; side++)
        words[sideAt(layout, member, i, side)] = entry(member, i, size + side);
  }
  device.queue.writeBuffer(buffers.work, 0, words);
}

async function readWork({ device, buffers }: Workspace): Promise<Float32Array> {
  const usage = BufferUsage.MAP_READ | BufferUsage.COPY_DST;
  const copy = device.createBuffer({ size: buffers.work.size, usage });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffers.work, 0, copy, 0, copy.size);
  device.queue.submit([encoder.finish()]);
  const words = new Float32Array(await mapForReading(device, copy)).slice();
  copy.destroy();
  return words;
}

export async function blendode(systems: Systems, device: GPUDevice): Promise<Contender> {
  const system = fullSystem(systems.size);
  // Order 6 has nodes enough for the right-hand sides and their answers.
  const schemes = schemesFor(4, 6, 2);
  const form = (await workingForm(device)) ?? "plain";
  const sources = linearAlgebraOf(system, { precision: "f32", form, pivoted: true, schemes });
  const pipelines = await compilePipelines(device, sources);
  const capacity = { batches: 1, slots: systems.count, outputs: 1, sampled: 1, resumes: false };
  const workspace = await Workspace.allocate(device, sources, pipelines, capacity);
  upload(workspace, system, systems);

  // The first scheme is the starter.
  const scheme = schemes[1];
  const plan = { scheme, history: scheme, bank: 0, h: 1 / scheme.gamma } as Plan;
  const settings = { rtol: 1, atolShare: 0, persistent: false, sampled: Uint32Array.of(0) };
  const batch = new GpuBatch(workspace, 0, settings);
  return {
    run() {
      for (let slot = 0; slot < systems.count; slot++) batch.plan(slot, plan);
      return batch.attempt();
    },
    async solution() {
      const { layout } = sources;
      const words = await readWork(workspace);
      return (member, i, side) => words[sideAt(layout, member, i, SIDES + side)];
    },
    dispose: () => workspace.destroy(),
  };
}
