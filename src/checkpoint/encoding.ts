// Plain data as JSON, with its typed arrays set aside as bytes.
// Every number comes back bit for bit.

/**
 * Of the folder and every file in it. It rises when a reader of the old ones would misread the new.
 */
export const CHECKPOINT_FORMAT = 1;

/** No name of a user's starts with `=`, so these keys are never taken for one. */
const NUMBER = "=number";
const ARRAYS = [
  ["=f64", Float64Array],
  ["=u32", Uint32Array],
] as const;

export interface Encoded {
  readonly json: string;
  readonly bytes: Uint8Array;
}

/** JSON has no -0, NaN or infinity, so those are written as tagged text. */
function encodeNumber(value: number): unknown {
  if (Object.is(value, -0)) return { [NUMBER]: "-0" };
  return Number.isFinite(value) ? value : { [NUMBER]: String(value) };
}

export function encode(data: unknown): Encoded {
  const parts: Uint8Array[] = [];
  let byteCount = 0;
  const json = JSON.stringify(data, (_, value: unknown) => {
    if (typeof value === "number") return encodeNumber(value);
    for (const [tag, Kind] of ARRAYS) {
      if (!(value instanceof Kind)) continue;
      const offset = byteCount;
      parts.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      byteCount += value.byteLength;
      return { [tag]: [offset, value.length] };
    }
    return value;
  });
  return { json, bytes: Buffer.concat(parts) };
}

/** Only for data whose checksum has been found right. */
export function decode<T>({ json, bytes }: Encoded): T {
  return JSON.parse(json, (_, value: Record<string, unknown> | null) => {
    if (typeof value !== "object" || value === null) return value;
    if (NUMBER in value) return Number(value[NUMBER]);
    for (const [tag, Kind] of ARRAYS) {
      if (!(tag in value)) continue;
      const [offset, length] = value[tag] as [number, number];
      // A copy, since the bytes may not be aligned, and a view would keep the whole file alive.
      const array = new Kind(length);
      new Uint8Array(array.buffer).set(bytes.subarray(offset, offset + array.byteLength));
      return array;
    }
    return value;
  }) as T;
}
