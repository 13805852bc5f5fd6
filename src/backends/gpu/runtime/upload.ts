import { WORD } from "../code/round-format.js";

/** Writes an array, or a part of it, to a buffer from one word on. Deno aborts on an empty one. */
export function upload(
  device: GPUDevice,
  buffer: GPUBuffer,
  firstWord: number,
  data: Uint32Array<ArrayBuffer> | Float32Array<ArrayBuffer>,
  first = 0,
  length = data.length,
): void {
  if (length > 0) device.queue.writeBuffer(buffer, firstWord * WORD, data, first, length);
}
