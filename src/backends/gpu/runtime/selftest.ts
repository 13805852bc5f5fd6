import { BufferUsage, MapMode } from "./flags.js";
import { prelude, type Form } from "../code/prelude.js";
import { shaders } from "../code/shaders.generated.js";

const PROBES = 32;

/** The layout of `Probe` in selftest.wgsl, in words. */
const PROBE = { a: 0, b: 2, results: 4, faithful: 16, size: 18 };

/** Above the worst that the specification allows a quotient of pairs, and far below the 2⁻²⁴ of a lost correction. */
const TOLERANCE = 2 ** -42;

const verdicts = new WeakMap<GPUDevice, Promise<Form | undefined>>();

/** Operands with all their bits in use, of either sign, and each in turn the larger. */
function operands(): Float32Array<ArrayBuffer> {
  const words = new Float32Array(PROBES * PROBE.size);
  const pair = (x: number): number[] => [x, x - Math.fround(x)];
  for (let i = 0; i < PROBES; i++) {
    words.set(
      [...pair(Math.sin(i + 1) * 2 ** (i % 13)), ...pair(Math.cos(3 * i + 1) * 2 ** (i % 7))],
      i * PROBE.size,
    );
  }
  return words;
}

function isRight(probe: Float32Array): boolean {
  const value = (at: number): number => probe[at] + probe[at + 1];
  const [a, b] = [value(PROBE.a), value(PROBE.b)];
  const [sum, successor] = [b, 1].map((term) => ({
    exact: a + term,
    scale: Math.abs(a) + Math.abs(term),
  }));
  const [product, quotient] = [a * b, a / b].map((exact) => ({ exact, scale: Math.abs(exact) }));
  const accurate = [sum, product, quotient, successor, sum, product].every(
    ({ exact, scale }, i) => Math.abs(value(PROBE.results + 2 * i) - exact) <= TOLERANCE * scale,
  );
  return accurate && probe[PROBE.faithful] !== 0;
}

async function passes(device: GPUDevice, form: Form): Promise<boolean> {
  const label = `blendode self-test, ${form}`;
  const module = device.createShaderModule({
    label,
    code: prelude("f32", form) + shaders.selftest,
  });
  const pipeline = await device.createComputePipelineAsync({
    label,
    layout: "auto",
    compute: { module, entryPoint: "main" },
  });
  const input = operands();
  const size = input.byteLength;
  const zero = device.createBuffer({ label, size: 16, usage: BufferUsage.UNIFORM });
  const probes = device.createBuffer({
    label,
    size,
    usage: BufferUsage.STORAGE | BufferUsage.COPY_DST | BufferUsage.COPY_SRC,
  });
  const readback = device.createBuffer({
    label,
    size,
    usage: BufferUsage.MAP_READ | BufferUsage.COPY_DST,
  });
  try {
    device.queue.writeBuffer(probes, 0, input);
    const entries = [zero, probes].map((buffer, binding) => ({ binding, resource: { buffer } }));
    const encoder = device.createCommandEncoder({ label });
    const pass = encoder.beginComputePass({ label });
    pass.setPipeline(pipeline);
    pass.setBindGroup(
      0,
      device.createBindGroup({ label, layout: pipeline.getBindGroupLayout(0), entries }),
    );
    pass.dispatchWorkgroups(PROBES);
    pass.end();
    encoder.copyBufferToBuffer(probes, 0, readback, 0, size);
    device.queue.submit([encoder.finish({ label })]);
    await readback.mapAsync(MapMode.READ);
    const output = new Float32Array(readback.getMappedRange());
    return Array.from({ length: PROBES }, (_, i) => output.subarray(i * PROBE.size)).every(isRight);
  } finally {
    for (const buffer of [zero, probes, readback]) buffer.destroy();
  }
}

async function firstPassing(device: GPUDevice): Promise<Form | undefined> {
  for (const form of ["plain", "guarded"] as const) {
    // A device that cannot compile or run the test, a lost one for example, has failed it.
    if (await passes(device, form).catch(() => false)) return form;
  }
  return undefined;
}

/** The fastest form of the prelude that this device computes correctly. With none, the device must not be used. */
export function workingForm(device: GPUDevice): Promise<Form | undefined> {
  const verdict = verdicts.get(device) ?? firstPassing(device);
  verdicts.set(device, verdict);
  return verdict;
}
