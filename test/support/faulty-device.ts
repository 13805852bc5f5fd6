/** What optimising or broken compilers do to the shaders, as rewrites of their source. */
const FAULTS = {
  /**
   * Simplifies pair.wgsl's (a + b) − a to b, unless an integer operation is in the way. The guarded
   * form survives it.
   */
  reassociates: (code: string) => code.replace(/(?<!opaque)\(sum - a\)/g, "(b)"),
  /** Does so through the guards as well. No form survives it. */
  seesThroughGuards: (code: string) => code.replaceAll("(sum - a)", "(b)"),
  /** Takes every value to be finite. No form survives it. */
  assumesFinite: (code: string) =>
    code.replace(/(fn isFinite\([^{]*\{)[^}]*\}/g, "$1 return true; }"),
  /** Makes every derivative 2% too large. The self-test cannot see that; only the audit can. */
  miscompilesSweep: (code: string) =>
    code.replace("mul(h, G(stage, i))", "mul(mul(h, toReal(1.02)), G(stage, i))"),
};

export type Fault = keyof typeof FAULTS;

/**
 * The same WebGPU object with some of its members replaced. Caches by device take such a device for
 * another one.
 */
export function overriding<T extends object>(original: T, overrides: Partial<T>): T {
  // Native methods and accessors refuse a proxy as their `this`.
  return new Proxy(original, {
    get(_, key) {
      const value = Reflect.get(key in overrides ? overrides : original, key);
      return typeof value === "function" ? value.bind(original) : value;
    },
    set: (_, key, value) => Reflect.set(original, key, value),
  });
}

/** The same device, with a compiler that rewrites each shader first. */
export const rewritingDevice = (
  device: GPUDevice,
  rewrite: (code: string, label: string) => string,
): GPUDevice =>
  overriding(device, {
    createShaderModule: (descriptor) =>
      device.createShaderModule({
        ...descriptor,
        code: rewrite(descriptor.code, descriptor.label ?? ""),
      }),
  });

/**
 * A shader as lavapipe runs it: an invocation's loops have so many turns between them, and after
 * that only one each. Loops that lead to a barrier must end alike for all, and are left alone.
 */
function withLoopsCut(code: string, turns: number): string {
  const cut = code.replace(/for \((var (\w+) = ([^;]*));([^;]*);(.*)\) \{$/gm, (...parts) => {
    const [whole, start, counter, first, condition, update, at] = parts;
    const indent = code.slice(code.lastIndexOf("\n", at), at);
    const body = code.slice(at, code.indexOf(`${indent}}`, at));
    if (/endLevel|solveB|teams\[/.test(body)) return whole;
    return `for (${start}; (${condition}) & (mayTurn() | (${counter} == ${first}));${update}) {`;
  });
  return `${cut}
    var<private> turnsLeft = ${turns};
    fn mayTurn() -> bool { turnsLeft--; return turnsLeft >= 0; }`;
}

/** The same device, with loops cut in the shaders that have this in their label. */
export const loopCuttingDevice = (device: GPUDevice, label: string, turns: number): GPUDevice =>
  rewritingDevice(device, (code, own) => (own.includes(label) ? withLoopsCut(code, turns) : code));

export const faultyDevice = (device: GPUDevice, fault: Fault): GPUDevice =>
  rewritingDevice(device, FAULTS[fault]);

/** The same device, which claims to be a graphics card. */
export const asHardware = (device: GPUDevice): GPUDevice =>
  overriding(device, { adapterInfo: { description: "a pretended card" } as GPUAdapterInfo });
