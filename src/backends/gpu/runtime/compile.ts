import { DeviceFault, lossOf, messageOf, Refusal, withinScopes } from "./faults.js";

/** Firefox's error says only that a shader is invalid, and leaves the cause to the module. */
async function withDetails({ message }: GPUError, module: GPUShaderModule): Promise<string> {
  const info = await module.getCompilationInfo().catch(() => undefined);
  const first = info?.messages.find(({ type }) => type === "error");
  return first && !message.includes(first.message) ? `${message}\n${first.message}` : message;
}

/** A kernel's pipeline. Throws a Refusal if a working device does not compile it. */
export async function compileKernel(
  device: GPUDevice,
  { label, code }: { label: string; code: string },
  layout: GPUPipelineLayout | "auto",
  entryPoint = "main",
): Promise<GPUComputePipeline> {
  async function faultFor(message: string): Promise<Error> {
    return (await lossOf(device)) ?? Refusal.ofShader(label, message);
  }

  const parsed = await withinScopes(device, () => device.createShaderModule({ label, code }));
  if (parsed.outOfMemory) throw new DeviceFault("lost", parsed.outOfMemory.message);
  const error = parsed.invalid ?? parsed.internal;
  if (error) throw await faultFor(await withDetails(error, parsed.made));

  const compute = { module: parsed.made, entryPoint };
  return device.createComputePipelineAsync({ label, layout, compute }).catch(async (cause) => {
    throw await faultFor(messageOf(cause));
  });
}
