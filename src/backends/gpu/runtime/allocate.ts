import { classified, DeviceFault, lossOf, Refusal, withinScopes } from "./faults.js";

export type CreateBuffer = (descriptor: GPUBufferDescriptor) => GPUBuffer;

/**
 * What `make` allocates, with buffers from the function that it is given. Throws a DeviceFault if
 * the device cannot give that much, and then leaves no buffer behind. The device's owner sees no
 * error.
 */
export async function allocated<T>(
  device: GPUDevice,
  make: (createBuffer: CreateBuffer) => T,
): Promise<T> {
  const buffers: GPUBuffer[] = [];
  function createBuffer(descriptor: GPUBufferDescriptor): GPUBuffer {
    const buffer = device.createBuffer(descriptor);
    buffers.push(buffer);
    return buffer;
  }

  try {
    const { made, invalid, outOfMemory } = await withinScopes(device, () => make(createBuffer));
    // Any use of a buffer that found no memory is invalid too, so lack of memory comes first.
    if (outOfMemory) throw new DeviceFault("memory", outOfMemory.message);
    if (invalid) throw (await lossOf(device)) ?? Refusal.ofBuffers(invalid.message);
    return made;
  } catch (error) {
    for (const buffer of buffers) buffer.destroy();
    throw classified(error);
  }
}
