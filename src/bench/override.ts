/**
 * Gives an object other properties, and returns the way to take them back. A device that is changed
 * in place, unlike a proxy, keeps the pipelines that were compiled for it, and its buffers can
 * still be handed to native code.
 */
export function override(target: object, properties: Record<string, unknown>): () => void {
  const before = Object.keys(properties).map(
    (name) => [name, Object.getOwnPropertyDescriptor(target, name)] as const,
  );
  for (const [name, value] of Object.entries(properties))
    Object.defineProperty(target, name, { value, configurable: true });
  return () => {
    for (const [name, descriptor] of before) {
      if (descriptor) Object.defineProperty(target, name, descriptor);
      else Reflect.deleteProperty(target, name);
    }
  };
}

/** Runs `work` while the device has other properties. */
export async function withOverrides<T>(
  device: GPUDevice,
  properties: Record<string, unknown>,
  work: () => Promise<T>,
): Promise<T> {
  const restore = override(device, properties);
  try {
    return await work();
  } finally {
    restore();
  }
}
