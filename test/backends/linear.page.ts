// Runs each back end's factorisations and solves on matrices of a test's choosing.
import { memoryOf } from "../../src/backends/cpu/wasm/assembler.js";
import { compileModel } from "../../src/backends/cpu/compile.js";
import { MOST_PAIRS, NORMS, NUMBER } from "../../src/backends/cpu/layout.js";
import { denseSolver, type LinearSolver } from "../../src/backends/cpu/linear/lu-dense.js";
import { tabledLu } from "../../src/backends/cpu/linear/lu-tabled.js";
import { unrolledLu } from "../../src/backends/cpu/linear/lu-unrolled.js";
import { BufferUsage, MapMode } from "../../src/backends/gpu/runtime/flags.js";
import { PLAN, REPORT, ROUND, WORKGROUP } from "../../src/backends/gpu/code/layout.js";
import { pipelineFor, type Pipelines } from "../../src/backends/gpu/runtime/pipelines.js";
import type { GpuPrecision } from "../../src/backends/gpu/code/prelude.js";
import { workingForm } from "../../src/backends/gpu/runtime/selftest.js";
import { sourcesOf } from "../../src/backends/gpu/code/source.js";
import { Workspace } from "../../src/backends/gpu/runtime/workspace.js";
import { Sweeps } from "../../src/backends/interface.js";
import { schemesFor } from "../../src/method/scheme.js";
import { defineModel, systemOf, type System } from "../../src/model/system/system.js";
import { sharedDevice } from "../support/device.page.js";
import { range } from "../support/numbers.js";

/** hγ. A power of two, so that I − hγJ is exactly the matrix asked for. */
const SCALE = 0.5;

/** For each row, the columns that may hold an entry. */
export type Shape = readonly (readonly number[])[];

/** A matrix and four right-hand sides, both row by row, in numbers that f32 holds exactly. */
export interface Equations {
  readonly matrix: number[][];
  readonly sides: number[][];
}

/** The solutions, row by row; none where the matrix was flagged as singular. */
export type Solution = number[][] | undefined;

function systemWith(shape: Shape): System {
  const byState = <T>(value: (columns: readonly number[]) => T) =>
    Object.fromEntries(shape.map((columns, i) => [`y${i}`, value(columns)]));
  return systemOf(
    defineModel({
      states: byState(() => 0),
      derivatives: byState((columns) => columns.map((j) => `y${j}`).join(" + ")),
    }),
  );
}

const jacobianOf = (system: System, { matrix }: Equations): number[] =>
  system.jacobian.map(
    ({ row, column }) => ((row === column ? 1 : 0) - matrix[row][column]) / SCALE,
  );

export async function solveOnCpu(
  kind: "unrolled" | "table" | "dense",
  shape: Shape,
  members: readonly Equations[],
): Promise<Solution[]> {
  const system = systemWith(shape);
  const { layout, bytes, model, pattern } = await compileModel(
    system,
    kind === "unrolled" ? unrolledLu : tabledLu,
  );
  const memory = memoryOf(bytes);
  const numbers = new Float64Array(memory.buffer);
  const { exports } = new WebAssembly.Instance(model, {
    env: { memory },
    Math: Math as unknown as WebAssembly.ModuleImports,
  });
  const solver =
    kind === "dense" ? denseSolver(numbers, layout, pattern) : (exports as unknown as LinearSolver);
  const cancellation = layout.norms / NUMBER + NORMS.cancellation;
  return members.map((equations, member) => {
    numbers.set(jacobianOf(system, equations), layout.jacobian / NUMBER);
    numbers[cancellation] = 0;
    solver.factor(SCALE);
    if (!(numbers[cancellation] < Infinity)) return undefined;
    const [first, second] = [0, 2].map((side) => {
      // Each number of pairs has its own code. The sides go to the last of them, and their double to all others.
      const pairs = 1 + ((member + side) % MOST_PAIRS);
      const starts = range(pairs)
        .map((pair) => (layout.X + pair * layout.block) / NUMBER)
        .reverse();
      starts.forEach((start, n) =>
        numbers.set(
          equations.sides.flatMap((row) =>
            [row[side], row[side + 1]].map((value) => (n > 0 ? 2 : 1) * value),
          ),
          start,
        ),
      );
      solver.solve(layout.X, pairs);
      const [last, ...others] = starts.map((start) =>
        shape.map((_, i) => [...numbers.subarray(start + 2 * i, start + 2 * i + 2)]),
      );
      if (
        others.some((other) => other.flat().some((value, n) => value !== 2 * last[n >> 1][n & 1]))
      )
        throw new Error(`A solve of ${pairs} pairs does not treat them alike.`);
      return last;
    });
    return first.map((row, i) => [...row, ...second[i]]);
  });
}

const SOLVE_INCREMENTS = `
  @compute @workgroup_size(WORKGROUP)
  fn main(@builtin(global_invocation_id) id: vec3u) {
    if (!enterAttempt(id.x)) { return; }
    for (var i = 0u; i < M; i++) { setX(i, increments(0u, i)); }
    solve();
    for (var i = 0u; i < M; i++) { setIncrements(0u, i, X(i)); }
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

/** All members in one dispatch of the real `factor` kernel, and one of the `solve` that the sweeps call. */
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
    pipelineFor(device, "solve", sources.common + sources.solve + SOLVE_INCREMENTS),
  ]);
  const workspace = await Workspace.allocate(
    device,
    sources,
    { bindings: factor.getBindGroupLayout(0) } as Pipelines,
    { batches: 1, slots: members.length, outputs: 1, sampled: 1, resumes: false },
  );
  const { buffers } = workspace;
  const { tile, realWords, team, group, stages, scalars } = sources.layout;
  const tiled = (member: number, items: number, item: number) =>
    (Math.floor(member / tile) * items + item) * tile + (member % tile);
  const sideAt = (member: number, i: number) =>
    4 * realWords * tiled(member, stages.end, stages.groups + group.W + i);

  const [orders, entries, sides] = [buffers.orders, buffers.scalars, buffers.stages].map(
    ({ size }) => new Float32Array(size / 4),
  );
  new Uint32Array(orders.buffer)[ROUND.attempts] = members.length;
  members.forEach((equations, member) => {
    orders[ROUND.end + member * PLAN.end + PLAN.h] = SCALE;
    jacobianOf(system, equations).forEach(
      (value, n) => (entries[realWords * tiled(member, scalars.end, scalars.jacobian + n)] = value),
    );
    equations.sides.forEach((row, i) => sides.set(row, sideAt(member, i)));
  });
  for (const [buffer, words] of [
    [buffers.orders, orders],
    [buffers.scalars, entries],
    [buffers.stages, sides],
  ] as const)
    device.queue.writeBuffer(buffer, 0, words);

  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setBindGroup(0, workspace.bindGroup());
  for (const [pipeline, invocations] of [
    [factor, members.length * team],
    [solve, members.length],
  ] as const) {
    pass.setPipeline(pipeline);
    pass.dispatchWorkgroups(Math.ceil(invocations / WORKGROUP));
  }
  pass.end();
  device.queue.submit([encoder.finish()]);
  const [reports, solved] = [
    new Uint32Array(await contentOf(device, buffers.results)),
    new Float32Array(await contentOf(device, buffers.stages)),
  ];
  workspace.destroy();

  const valueAt = (at: number) => solved[at] + (realWords === 2 ? solved[at + 4] : 0);
  const isSingular = (member: number) =>
    reports[member * REPORT.end + REPORT.ending] === Sweeps.Singular;
  return members.map((_, member) =>
    isSingular(member)
      ? undefined
      : shape.map((_, i) => range(4).map((lane) => valueAt(sideAt(member, i) + lane))),
  );
}
