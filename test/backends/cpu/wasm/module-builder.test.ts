import { describe, expect, it } from "vitest";
import { scalar as s } from "../../../../src/backends/cpu/wasm/arithmetic.js";
import { F64, I32 } from "../../../../src/backends/cpu/wasm/codes.js";
import { i32, whileLoop } from "../../../../src/backends/cpu/wasm/instructions.js";
import { ModuleBuilder } from "../../../../src/backends/cpu/wasm/module-builder.js";

async function exportsOf(module: ModuleBuilder, host = {}) {
  const env = { memory: new WebAssembly.Memory({ initial: 1 }) };
  const { exports } = new WebAssembly.Instance(await module.compile(), { env, host });
  return exports as Record<string, (...args: number[]) => number>;
}

describe("an assembled module", () => {
  it("loops, perhaps not at all, and finds its constants on both sides of a reserved region", async () => {
    const module = new ModuleBuilder(0);
    const three = s.constant(module, 3);
    module.reserve(64);
    const two = s.constant(module, 2);
    module.define({ name: "double", exported: true, parameters: [I32], result: F64 }, (fn, n) => {
      const x = fn.local(F64);
      const countDown = { local: n, stride: -1, end: i32.constant(0) };
      return [x.set(three), whileLoop(countDown, x.set(s.mul(x.get, two))), x.get];
    });
    const { double } = await exportsOf(module);
    expect([double(0), double(1), double(5)]).toEqual([3, 6, 96]);
  });

  it("computes a shared value once", async () => {
    const module = new ModuleBuilder(0);
    const next = module.importFunction("host", { name: "next", parameters: [], result: F64 });
    module.define({ name: "square", exported: true, parameters: [], result: F64 }, (fn) => {
      const value = fn.share(F64, next());
      return s.mul(value, value);
    });
    let counter = 5;
    const { square } = await exportsOf(module, { next: () => counter++ });
    expect(square()).toBe(25);
  });

  it("names its functions in a stack trace, exported or not", async () => {
    const module = new ModuleBuilder(0);
    const trace = module.importFunction("host", { name: "trace", parameters: [] });
    const inner = module.define({ name: "innerKernel", parameters: [] }, () => trace());
    module.define({ name: "outerKernel", exported: true, parameters: [] }, () => inner());
    let stack;
    const { outerKernel } = await exportsOf(module, { trace: () => (stack = new Error().stack) });
    outerKernel();
    expect(stack).toMatch(/innerKernel \(wasm:.*\n.*outerKernel \(wasm:/);
  });
});
