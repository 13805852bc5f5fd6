import { BufferUsage, MapMode } from "../../../src/backends/gpu/runtime/flags.js";
import { prelude, type Form, type GpuPrecision } from "../../../src/backends/gpu/code/prelude.js";
import { sharedDevice } from "../../support/device.page.js";

export interface Variant {
  readonly precision: GpuPrecision;
  readonly form: Form;
}

/**
 * A kernel that reads the pairs x and y, with a and b as their reals, and writes the wide value of
 * one of the expressions.
 */
function kernel({ precision, form }: Variant, expressions: readonly string[]): string {
  const branches = expressions.map((expression, n) => `case ${n}u: { result = ${expression}; }`);
  const body = `
    let a = makeReal(x.hi, x.lo);
    let b = makeReal(y.hi, y.lo);
    var result: wide;
    switch settings.y { ${branches.join("\n")} default: {} }`;
  return `${prelude(precision, form)}
    struct Case { x: wide, y: wide }
    @group(0) @binding(0) var<uniform> settings: vec2u;
    @group(0) @binding(1) var<storage, read_write> cases: array<Case>;
    @compute @workgroup_size(4) fn main(@builtin(global_invocation_id) id: vec3u) {
      opaqueZero = settings.x;
      let i = id.x;
      let x = cases[i].x;
      let y = cases[i].y;
      ${body}
      cases[i].x = result;
    }`;
}

/** Evaluates each expression on its own list of cases (x.hi, x.lo, y.hi, y.lo). */
export async function evaluate(
  variant: Variant,
  expressions: readonly string[],
  inputs: readonly Float32Array<ArrayBuffer>[],
): Promise<Float64Array[]> {
  const device = await sharedDevice();
  const module = device.createShaderModule({ code: kernel(variant, expressions) });
  const { messages } = await module.getCompilationInfo();
  if (messages.length > 0)
    throw new Error(messages.map(({ lineNum, message }) => `${lineNum}: ${message}`).join("\n"));
  const pipeline = await device.createComputePipelineAsync({ layout: "auto", compute: { module } });
  return Promise.all(
    inputs.map(async (input, n) => {
      const groups = Math.ceil(input.length / 16);
      const size = groups * 64;
      const settings = device.createBuffer({
        size: 8,
        usage: BufferUsage.UNIFORM | BufferUsage.COPY_DST,
      });
      const cases = device.createBuffer({
        size,
        usage: BufferUsage.STORAGE | BufferUsage.COPY_DST | BufferUsage.COPY_SRC,
      });
      const readback = device.createBuffer({
        size,
        usage: BufferUsage.MAP_READ | BufferUsage.COPY_DST,
      });
      device.queue.writeBuffer(settings, 0, Uint32Array.of(0, n));
      device.queue.writeBuffer(cases, 0, input);
      const entries = [settings, cases].map((buffer, binding) => ({
        binding,
        resource: { buffer },
      }));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(
        0,
        device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
      );
      pass.dispatchWorkgroups(groups);
      pass.end();
      encoder.copyBufferToBuffer(cases, 0, readback, 0, size);
      device.queue.submit([encoder.finish()]);
      await readback.mapAsync(MapMode.READ);
      const words = new Float32Array(readback.getMappedRange());
      const values = Float64Array.from(
        { length: input.length / 4 },
        (_, i) => words[4 * i] + words[4 * i + 1],
      );
      for (const buffer of [settings, cases, readback]) buffer.destroy();
      return values;
    }),
  );
}
