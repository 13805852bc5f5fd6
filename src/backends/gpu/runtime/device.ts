// Gets a device from a GPU, shares it between solves, and replaces it when it is lost.
import { KERNEL_SHAPE, MEMORY } from "../../../tuning/gpu.js";
import { inBrief, lossOf } from "./faults.js";

export interface GpuHandle {
  readonly device: GPUDevice;
  readonly adapter: { readonly name: string; readonly software: boolean };
  /** Whether blendode opened it. A device of the caller's has other work to hold too. */
  readonly isOwn?: boolean;
  /** What a run on it should tell the user about how it was chosen. */
  readonly note?: string;
}

export const NO_HARDWARE = "No hardware GPU was found.";

/** Emulators that do not always call themselves fallback adapters. */
const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|basic render|\bwarp\b/i;

/** The latest request on each GPU. The next waits for it, so that solves at once get one device. */
const requests = new WeakMap<GPU, Promise<GpuHandle | undefined>>();

/** The adapter of each device opened here, which so lives as long as the device. See `infoOf`. */
const adapters = new WeakMap<GPUDevice, GPUAdapter>();

/** Older browsers give no information, and newer ones leave most of it blank. */
function describeAdapter(info: GPUAdapterInfo | undefined): GpuHandle["adapter"] {
  const family = `${info?.vendor ?? ""} ${info?.architecture ?? ""}`.trim();
  return {
    name: info?.description || family || "unnamed adapter",
    software:
      info?.isFallbackAdapter === true || SOFTWARE_NAMES.test(`${family} ${info?.description}`),
  };
}

/**
 * Deno aborts the process if a device's `adapterInfo` is read after its adapter has been collected,
 * and nothing tells whether it has. So there the caller's device goes undescribed.
 */
function infoOf(device: GPUDevice): GPUAdapterInfo | undefined {
  const ofDevice = "Deno" in globalThis ? undefined : device.adapterInfo;
  return ofDevice ?? adapters.get(device)?.info;
}

/** A handle for a device that the caller passed. */
export function describeDevice(device: GPUDevice): GpuHandle {
  return { device, adapter: describeAdapter(infoOf(device)) };
}

/**
 * It takes batches larger than the default limits allow to keep a GPU busy. In compatibility mode
 * the default workgroup is small too.
 */
function largerLimits({ limits }: GPUAdapter): Record<string, number> {
  const { mostInvocations } = KERNEL_SHAPE;
  return {
    maxComputeInvocationsPerWorkgroup: Math.min(
      limits.maxComputeInvocationsPerWorkgroup,
      mostInvocations,
    ),
    maxComputeWorkgroupSizeX: Math.min(limits.maxComputeWorkgroupSizeX, mostInvocations),
    maxBufferSize: Math.min(limits.maxBufferSize, MEMORY.mostBudget),
    maxStorageBufferBindingSize: Math.min(limits.maxStorageBufferBindingSize, MEMORY.mostBudget),
  };
}

/** The most bytes that a run holds on a device, if the user does not say. */
export function defaultBudget({ device, isOwn }: GpuHandle): number {
  return isOwn ? Math.max(MEMORY.budget, device.limits.maxBufferSize) : MEMORY.budget;
}

/** The most invocations in a workgroup. A device in compatibility mode allows fewer than others. */
export function mostInvocationsOn({ device: { limits } }: GpuHandle): number {
  return Math.min(
    KERNEL_SHAPE.mostInvocations,
    limits.maxComputeInvocationsPerWorkgroup,
    limits.maxComputeWorkgroupSizeX,
  );
}

/** Hardware if there is any. A GPU with only OpenGL ES or Direct3D 11 needs compatibility mode. */
async function bestAdapter(gpu: GPU, allowSoftware: boolean): Promise<GPUAdapter | null> {
  let software: GPUAdapter | null = null;
  for (const featureLevel of ["core", "compatibility"]) {
    const found = await gpu.requestAdapter({ featureLevel, powerPreference: "high-performance" });
    if (found && !describeAdapter(found.info).software) return found;
    software ??= found;
  }
  if (!allowSoftware) return null;
  return software ?? gpu.requestAdapter({ forceFallbackAdapter: true });
}

async function openDevice(gpu: GPU, allowSoftware: boolean): Promise<GpuHandle | undefined> {
  const found = await bestAdapter(gpu, allowSoftware);
  if (!found) return undefined;
  const adapter = describeAdapter(found.info);
  const device = await found.requestDevice({
    label: "blendode",
    // `blendode bench` times the kernels with these.
    requiredFeatures: found.features.has("timestamp-query") ? ["timestamp-query"] : [],
    // An emulator gains nothing from larger batches.
    requiredLimits: adapter.software ? {} : largerLimits(found),
  });
  adapters.set(device, found);
  return { device, adapter, isOwn: true };
}

async function reuseOrOpen(gpu: GPU, allowSoftware: boolean): Promise<GpuHandle | undefined> {
  // The last request's own caller has been told if it failed.
  const last = await requests.get(gpu)?.catch(() => undefined);
  if (last && !(await lossOf(last.device))) return last;
  return openDevice(gpu, allowSoftware);
}

/**
 * The device that all solves on this GPU share; a new one if the last was
 * lost or destroyed. Undefined if there is no suitable adapter. Rejects as the request for an
 * adapter or a device did, if one did.
 */
export async function acquireDevice(
  gpu: GPU | undefined,
  allowSoftware: boolean,
): Promise<GpuHandle | undefined> {
  if (!gpu) return undefined;
  const request = reuseOrOpen(gpu, allowSoftware);
  requests.set(gpu, request);
  const handle = await request;
  return handle?.adapter.software && !allowSoftware ? undefined : handle;
}

/** What to tell the user when `acquireDevice` rejects. */
export function describeFailedRequest(error: unknown): string {
  return `WebGPU refused the request for a device (${inBrief(error)}).`;
}
