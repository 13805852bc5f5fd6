export interface GpuHandle {
  readonly device: GPUDevice;
  readonly adapter: { readonly name: string; readonly software: boolean };
}

interface SharedDevice {
  readonly handle: GpuHandle;
  lost: boolean;
}

/** Emulators that do not always call themselves fallback adapters. */
const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|basic render|\bwarp\b/i;

/** The latest request on each GPU. The next one waits for it, so that simultaneous solves get one device. */
const requests = new WeakMap<GPU, Promise<SharedDevice | undefined>>();

/** Older browsers give no information, and newer ones leave most of it blank. */
function describeAdapter(info: GPUAdapterInfo | undefined): GpuHandle["adapter"] {
  const family = `${info?.vendor ?? ""} ${info?.architecture ?? ""}`.trim();
  return {
    name: info?.description || family || "unnamed adapter",
    software:
      info?.isFallbackAdapter === true || SOFTWARE_NAMES.test(`${family} ${info?.description}`),
  };
}

/** A handle for a device that the caller made. */
export function describeDevice(device: GPUDevice): GpuHandle {
  return { device, adapter: describeAdapter(device.adapterInfo) };
}

async function isAlive(shared: SharedDevice): Promise<boolean> {
  // A loss is reported late, even after destroy(). This round trip lets the report arrive, and does not wait for queued work.
  shared.handle.device.pushErrorScope("validation");
  await shared.handle.device.popErrorScope();
  return !shared.lost;
}

async function openDevice(gpu: GPU, allowSoftware: boolean): Promise<SharedDevice | undefined> {
  let found = await gpu.requestAdapter({ powerPreference: "high-performance" });
  if (!found && allowSoftware) found = await gpu.requestAdapter({ forceFallbackAdapter: true });
  if (!found) return undefined;
  const adapter = describeAdapter(found.info);
  if (adapter.software && !allowSoftware) return undefined;
  const device = await found.requestDevice({ label: "blendode" });
  const shared = { handle: { device, adapter }, lost: false };
  void device.lost.then(() => (shared.lost = true));
  return shared;
}

/**
 * The device, with default limits, that all solves on this GPU share; a new one if the last was lost or destroyed.
 * Undefined if there is no suitable adapter, or it refuses a device.
 */
export async function acquireDevice(
  gpu: GPU | undefined,
  allowSoftware: boolean,
): Promise<GpuHandle | undefined> {
  if (!gpu) return undefined;
  const request = Promise.resolve(requests.get(gpu))
    .then(async (last) =>
      last && (await isAlive(last).catch(() => false)) ? last : openDevice(gpu, allowSoftware),
    )
    .catch(() => undefined);
  requests.set(gpu, request);
  const handle = (await request)?.handle;
  return handle?.adapter.software && !allowSoftware ? undefined : handle;
}
