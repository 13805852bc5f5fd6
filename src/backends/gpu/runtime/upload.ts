import { WORD } from "../code/round-format.js";

/** Writes an array to a buffer, from one of its words on. Deno aborts on an empty one. */
export function upload(
  device: GPUDevice,
  buffer: GPUBuffer,
  firstWord: number,
  data: Uint32Array<ArrayBuffer> | Float32Array<ArrayBuffer>,
): void {
  if (data.length > 0) device.queue.writeBuffer(buffer, firstWord * WORD, data);
}
