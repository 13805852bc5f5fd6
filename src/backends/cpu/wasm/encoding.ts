// How numbers, lists and names become bytes in WebAssembly's binary format.
import { OPCODE } from "./codes.js";

/**
 * A tree of bytes, read from left to right. WebAssembly is a stack machine, so `[a, b, opcode]`
 * applies an instruction to the values of `a` and `b`, and trees nest as expressions do.
 */
export type Code = number | Uint8Array | SharedValue | readonly Code[];

/**
 * A value that is computed where it is first used, and read from a local after that. Engines keep
 * loads in their order but move arithmetic down to its first use. So a value that was spelt out any
 * earlier would hold its operands in registers meanwhile, or spill them.
 */
export class SharedValue {
  private computed = false;

  constructor(
    private readonly value: Code,
    private readonly localIndex: Code,
  ) {}

  /** The code for its next use. Uses must be asked for in the order in which they run. */
  nextUse(): Code {
    if (this.computed) return [OPCODE["local.get"], this.localIndex];
    this.computed = true;
    return [this.value, OPCODE["local.tee"], this.localIndex];
  }
}

/** Integers are in LEB128: seven bits a byte, lowest first, with a flag on all but the last. */
const LEB128 = { bits: 7, mask: 0x7f, signBit: 0x40, moreFollows: 0x80 } as const;

export function unsigned(value: number): Code {
  const low = value & LEB128.mask;
  const rest = value >>> LEB128.bits;
  return rest === 0 ? low : [low | LEB128.moreFollows, unsigned(rest)];
}

export function signed(value: number): Code {
  const low = value & LEB128.mask;
  const fitsOneByte = value >= -LEB128.signBit && value < LEB128.signBit;
  return fitsOneByte ? low : [low | LEB128.moreFollows, signed(value >> LEB128.bits)];
}

const FIRST_CAPACITY = 256;

export function toBytes(whole: Code): Uint8Array<ArrayBuffer> {
  let bytes = new Uint8Array(FIRST_CAPACITY);
  let length = 0;
  const makeRoom = (more: number): void => {
    const old = bytes;
    bytes = new Uint8Array(2 * (length + more));
    bytes.set(old);
  };
  // Recursion would overflow, since a chain of shared values is as deep as it is long.
  const stack = [whole];
  while (stack.length > 0) {
    const code = stack.pop() as Code;
    if (typeof code === "number") {
      if (length === bytes.length) makeRoom(1);
      bytes[length++] = code;
    } else if (Array.isArray(code)) {
      for (let i = code.length - 1; i >= 0; i--) stack.push(code[i]);
    } else if (code instanceof SharedValue) {
      stack.push(code.nextUse());
    } else {
      if (length + code.length > bytes.length) makeRoom(code.length);
      bytes.set(code as Uint8Array, length);
      length += code.length;
    }
  }
  return bytes.subarray(0, length);
}

/** The number of bytes, and then the bytes. */
export function withSize(code: Code): Code {
  const bytes = toBytes(code);
  return [unsigned(bytes.length), bytes];
}

/** The number of items, and then the items. */
export function list(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

export function text(name: string): Code {
  return withSize(new TextEncoder().encode(name));
}
