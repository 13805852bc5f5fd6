// Has Dawn print the SPIR-V of the WGSL on standard input. The argument is SwiftShader's folder.
import { text } from "node:stream/consumers";
import { create } from "webgpu";
import { ShaderStage } from "../../../src/backends/gpu/runtime/flags.js";
import { withSwiftShader } from "../../../src/node/swiftshader.js";
import { bindingsOf } from "../bindings.js";

const code = await text(process.stdin);

// A Radeon checks the bounds of buffers itself, so Dawn's own checks are left out. The instance is
// exported to keep it from being collected.
export const gpu = await withSwiftShader(process.argv[2], async () => {
  const instance = create(["enable-dawn-features=dump_shaders,disable_robustness"]);
  return { instance, adapter: await instance.requestAdapter() };
});
if (!gpu.adapter) throw new Error("SwiftShader gave no adapter.");

const device = await gpu.adapter.requestDevice();
const entries = bindingsOf(code).map((type, binding) => ({
  binding,
  visibility: ShaderStage.COMPUTE,
  buffer: { type },
}));
const bindGroupLayouts = [device.createBindGroupLayout({ entries })];
await device.createComputePipelineAsync({
  layout: device.createPipelineLayout({ bindGroupLayouts }),
  compute: { module: device.createShaderModule({ code }) },
});
device.destroy();
