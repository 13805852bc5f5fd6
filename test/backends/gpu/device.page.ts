import { acquireDevice, describeDevice } from "../../../src/backends/gpu/runtime/device.js";
import { workingForm } from "../../../src/backends/gpu/runtime/selftest.js";
import type { ModelSpec, SolveOptions } from "../../../src/index.js";
import { ownDevice, sharedDevice } from "../../support/device.page.js";
import { faultyDevice, rewritingDevice, type Fault } from "../../support/faulty-device.js";
import { solveSpec } from "../../support/solve.page.js";

/** The same adapters under another identity, so that other tests keep their device. */
const separateGpu = () =>
  ({ requestAdapter: (options) => navigator.gpu.requestAdapter(options) }) as GPU;

export const sharedQueueLabel = async () => (await sharedDevice()).queue.label;

export async function sharingAndLoss() {
  const gpu = separateGpu();
  const [first, second] = await Promise.all([acquireDevice(gpu, true), acquireDevice(gpu, true)]);
  first!.device.destroy();
  const third = (await acquireDevice(gpu, true))!;
  const form = await workingForm(third.device);
  third.device.destroy();
  return {
    shared: first === second,
    replaced: third.device !== first!.device,
    works: form !== undefined,
  };
}

export async function descriptions() {
  const handle = (await acquireDevice(navigator.gpu, true))!;
  const hardware = await acquireDevice(navigator.gpu, false);
  return {
    acquired: handle.adapter,
    described: describeDevice(handle.device).adapter,
    hardware: hardware !== undefined,
  };
}

/** Solves where the only adapter is one in compatibility mode. */
export async function solveInCompatibilityMode(spec: ModelSpec, options: SolveOptions) {
  const gpu = {
    requestAdapter: async (asked) =>
      asked?.featureLevel === "compatibility" ? navigator.gpu.requestAdapter(asked) : null,
  } as GPU;
  const { device } = (await acquireDevice(gpu, true))!;
  const isCore = device.features.has("core-features-and-limits");
  const solved = await solveSpec(spec, { ...options, device }).finally(() => device.destroy());
  return { isCore, solved };
}

export const formWith = async (fault: Fault) =>
  workingForm(faultyDevice(await sharedDevice(), fault));

export async function formOfDestroyedDevice() {
  const device = await ownDevice();
  device.destroy();
  return workingForm(device);
}

export async function repeatedSelfTest() {
  let compiled = 0;
  const device = rewritingDevice(await sharedDevice(), (code) => {
    compiled++;
    return code;
  });
  const form = await workingForm(device);
  const before = compiled;
  await workingForm(device);
  return { form, recompiled: compiled - before };
}
