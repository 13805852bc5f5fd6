/** The device failed, not the model: it was lost, refused an allocation, or dropped a submission. */
export class DeviceFault extends Error {
  constructor(
    readonly kind: "memory" | "lost",
    message: string,
  ) {
    super(message);
  }
}

export interface Allocation {
  destroy(): void;
}

/** What `make` allocates, or a DeviceFault if the device cannot give that much. The device's owner sees no error. */
export async function allocated<T extends Allocation>(
  device: GPUDevice,
  make: () => T,
): Promise<T> {
  const scopes = ["out-of-memory", "validation"] as const;
  let made: T | undefined;
  let reason = "";
  for (const scope of scopes) device.pushErrorScope(scope);
  try {
    made = make();
  } catch (error) {
    reason = String(error);
  }
  const errors = await Promise.all(scopes.map(() => device.popErrorScope().catch(() => null)));
  const error = errors.findLast((found) => found !== null);
  if (made && !error) return made;
  made?.destroy();
  throw new DeviceFault("memory", error?.message ?? reason);
}
