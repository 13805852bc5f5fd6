// The host's side of shaders/arithmetic/selftest.wgsl: which form of the arithmetic, if any, a
// device's compiler leaves intact, and whether its driver runs a long loop to the end.
import { offsets } from "../../offsets.js";
import { prelude, type Form } from "../code/prelude.js";
import { shaders } from "../code/shaders.generated.js";
import { pairOf } from "../code/wgsl-text.js";
import { compileKernel } from "./compile.js";
import { classified, DeviceFault, mapForReading, Refusal } from "./faults.js";
import { BufferUsage } from "./flags.js";
import { submitOnce, TemporaryBuffers } from "./run-once.js";

const PROBES = 32;

/** The shader's `Probe`, in words. */
const PROBE = offsets({
  a: 2,
  b: 2,
  sum: 2,
  product: 2,
  quotient: 2,
  successor: 2,
  seesNonFinite: 1,
  turns: 1,
  afterTurns: 1,
});

/**
 * The first probe's loop, which is twice what lavapipe allows. A driver with a higher limit is
 * caught when it reaches that: see shaders/seal.wgsl.
 */
const LONG_LOOP = 2 ** 17;

/** The uniform is one word, padded as some implementations want. */
const UNIFORM_BYTES = 16;

/**
 * Above the worst that the specification allows a quotient of pairs, and far below the 2⁻²⁴ of a
 * lost correction.
 */
const TOLERANCE = 2 ** -42;

export interface Verdict {
  /** The fastest form that the device computes correctly. With none, it must not be used. */
  readonly form?: Form;
  /** Why a form could not be tested, or why the device is of no use in any. */
  readonly fault?: DeviceFault | Refusal;
}

const verdicts = new WeakMap<GPUDevice, Promise<Verdict>>();

/** Operands with all their bits in use, of either sign, and each in turn the larger. */
function operands(): ArrayBuffer {
  const words = new Float32Array(PROBES * PROBE.end);
  for (let i = 0; i < PROBES; i++) {
    const a = Math.sin(i + 1) * 2 ** (i % 13);
    const b = Math.cos(3 * i + 1) * 2 ** (i % 7);
    words.set(pairOf(a), i * PROBE.end + PROBE.a);
    words.set(pairOf(b), i * PROBE.end + PROBE.b);
  }
  new Uint32Array(words.buffer)[PROBE.turns] = LONG_LOOP;
  return words.buffer;
}

/** As in shaders/loops.wgsl. */
function afterTurns(turns: number): number {
  let x = 0;
  for (let turn = 0; turn < turns; turn++) x = (Math.imul(x, x + 1) + turn) >>> 0;
  return x;
}

function isRight(probe: Float32Array): boolean {
  const pairAt = (at: number): number => probe[at] + probe[at + 1];
  const isNear = (at: number, exact: number, scale = Math.abs(exact)): boolean =>
    Math.abs(pairAt(at) - exact) <= TOLERANCE * scale;
  const isSum = (at: number, x: number, y: number): boolean =>
    isNear(at, x + y, Math.abs(x) + Math.abs(y));
  const a = pairAt(PROBE.a);
  const b = pairAt(PROBE.b);
  return (
    isSum(PROBE.sum, a, b) &&
    isNear(PROBE.product, a * b) &&
    isNear(PROBE.quotient, a / b) &&
    isSum(PROBE.successor, a, 1) &&
    probe[PROBE.seesNonFinite] !== 0
  );
}

/** The probes, as the device has filled them in. */
async function probed(device: GPUDevice, form: Form): Promise<ArrayBuffer> {
  const label = `blendode self-test, ${form}`;
  const code = [prelude("f32", form), shaders.loops, shaders["arithmetic/selftest"]].join("\n");
  const pipeline = await compileKernel(device, { label, code }, "auto");
  const temporary = new TemporaryBuffers(device, label);
  try {
    const zero = temporary.empty(UNIFORM_BYTES, BufferUsage.UNIFORM);
    const probes = temporary.filled(operands(), BufferUsage.STORAGE | BufferUsage.COPY_SRC);
    const readback = submitOnce(device, temporary, {
      pipeline,
      buffers: [zero, probes],
      workgroups: PROBES,
      results: probes,
    });
    return (await mapForReading(device, readback)).slice(0);
  } finally {
    temporary.destroy();
  }
}

function hasRightArithmetic(probes: ArrayBuffer): boolean {
  const words = new Float32Array(probes);
  return Array.from({ length: PROBES }, (_, i) => words.subarray(i * PROBE.end)).every(isRight);
}

function ranLongLoop(probes: ArrayBuffer): boolean {
  return new Uint32Array(probes)[PROBE.afterTurns] === afterTurns(LONG_LOOP);
}

async function testForms(device: GPUDevice): Promise<Verdict> {
  let fault: Refusal | undefined;
  for (const form of ["plain", "guarded"] as const) {
    try {
      const probes = await probed(device, form);
      if (!hasRightArithmetic(probes)) continue;
      return ranLongLoop(probes) ? { form, fault } : { fault: Refusal.ofLongLoops() };
    } catch (error) {
      if (error instanceof DeviceFault) return { fault: error };
      if (!(error instanceof Refusal)) throw classified(error);
      fault ??= error;
    }
  }
  return { fault };
}

/** It runs once for a device. */
export function selfTest(device: GPUDevice): Promise<Verdict> {
  const verdict = verdicts.get(device) ?? testForms(device);
  verdicts.set(device, verdict);
  return verdict;
}

export async function workingForm(device: GPUDevice): Promise<Form | undefined> {
  return (await selfTest(device)).form;
}
