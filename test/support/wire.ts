// Values as JSON text, for the trip between a test and the page. What JSON would lose is tagged;
// what cannot travel is refused.

const ARRAYS = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};
const ERRORS = [RangeError, TypeError, SyntaxError, ReferenceError];

type Packed = string | boolean | null | [tag: string, content?: unknown];

function toBase64({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  let text = "";
  // In pieces, because a call takes only so many arguments.
  for (let at = 0; at < byteLength; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

function fromBase64(base64: string): ArrayBuffer {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

function pack(value: unknown): Packed {
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
  if (value === undefined) return ["undefined"];
  if (typeof value === "number") return ["number", Object.is(value, -0) ? "-0" : String(value)];
  if (typeof value === "bigint") return ["bigint", String(value)];
  if (typeof value !== "object")
    throw new TypeError(`A ${typeof value} cannot travel to or from the page. Pass plain data.`);
  if (Array.isArray(value)) return ["array", Array.from(value, pack)];
  if (value instanceof Map) return ["map", pack([...value])];
  if (value instanceof Set) return ["set", pack([...value])];
  if (value instanceof Error) {
    return [
      "error",
      pack({
        ...value,
        name: value.name,
        message: value.message,
        stack: value.stack,
        cause: value.cause,
      }),
    ];
  }
  const typed = Object.entries(ARRAYS).find(([, type]) => value instanceof type);
  if (typed) return [typed[0], toBase64(value as ArrayBufferView)];
  const kind = Object.prototype.toString.call(value);
  if (kind !== "[object Object]")
    throw new TypeError(`An ${kind} cannot travel to or from the page. Pass plain data.`);
  return ["object", pack(Object.entries(value))];
}

function unpack(packed: Packed): unknown {
  if (!Array.isArray(packed)) return packed;
  const [tag, content] = packed;
  const inner = <T>() => unpack(content as Packed) as T;
  switch (tag) {
    case "undefined":
      return undefined;
    case "number":
      return Number(content);
    case "bigint":
      return BigInt(content as string);
    case "array":
      return (content as Packed[]).map(unpack);
    case "map":
      return new Map(inner<[unknown, unknown][]>());
    case "set":
      return new Set(inner<unknown[]>());
    case "object":
      return Object.fromEntries(inner<[string, unknown][]>());
    case "error": {
      const fields = inner<Error>();
      return Object.assign(
        new (ERRORS.find((type) => type.name === fields.name) ?? Error)(),
        fields,
      );
    }
    default:
      return new ARRAYS[tag as keyof typeof ARRAYS](fromBase64(content as string));
  }
}

export const encode = (value: unknown): string => JSON.stringify(pack(value));
export const decode = (text: string): unknown => unpack(JSON.parse(text));
