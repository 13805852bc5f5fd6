import { acquireDevice } from "../../src/backends/gpu/runtime/device.js";

const NO_ADAPTER =
  "The page has no WebGPU adapter, not even a software one, so the GPU tests cannot run.";

/** The device that solves in this page share. */
export async function sharedDevice(): Promise<GPUDevice> {
  const handle = await acquireDevice(navigator.gpu, true);
  if (!handle) throw new Error(NO_ADAPTER);
  return handle.device;
}

/** A device with default limits that nothing else uses, for a test to destroy. */
export async function ownDevice(): Promise<GPUDevice> {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error(NO_ADAPTER);
  return adapter.requestDevice();
}
