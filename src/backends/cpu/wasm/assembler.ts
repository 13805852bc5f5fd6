// A small assembler for the part of WebAssembly that the generated kernels use. Code is a tree of bytes in stack order.

export type Code = number | Uint8Array | Shared | readonly Code[];

/**
 * A value that is computed where it is first used, and read from a local after that. Engines keep loads in their order
 * but move arithmetic down to its first use, so a value that is spelt out earlier has all its operands spilled.
 */
class Shared {
  placed = false;

  constructor(
    readonly value: Code,
    readonly index: Code,
  ) {}
}

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;
export type ValueType = typeof I32 | typeof F64 | typeof V128;

const END = 0x0b;
const NO_RESULT = 0x40;
const PAGE_BYTES = 65536;

function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40
    ? value & 0x7f
    : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

function flatten(whole: Code): Uint8Array<ArrayBuffer> {
  let bytes = new Uint8Array(256);
  let length = 0;
  const makeRoom = (more: number): void => {
    const old = bytes;
    bytes = new Uint8Array(2 * (length + more));
    bytes.set(old);
  };
  // An explicit stack, since a chain of shared values is as deep as it is long.
  for (const stack = [whole]; stack.length > 0;) {
    const code = stack.pop() as Code;
    if (typeof code === "number") {
      if (length === bytes.length) makeRoom(1);
      bytes[length++] = code;
    } else if (Array.isArray(code)) {
      for (let i = code.length - 1; i >= 0; i--) stack.push(code[i]);
    } else if (code instanceof Shared) {
      if (code.placed) stack.push(code.index, 0x20);
      else stack.push(code.index, 0x22, code.value);
      code.placed = true;
    } else {
      if (length + code.length > bytes.length) makeRoom(code.length);
      bytes.set(code as Uint8Array, length);
      length += code.length;
    }
  }
  return bytes.subarray(0, length);
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const text = (name: string): Code => sized([...name].map((character) => character.charCodeAt(0)));

export const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
export const int = (value: number): Code => [0x41, signed(value)];
export const plus = (a: Code, b: Code): Code => [a, b, 0x6a];
export const half = (a: Code): Code => [a, int(1), 0x76];
export const same = (a: Code, b: Code): Code => [a, b, 0x46];
const differ = (a: Code, b: Code): Code => [a, b, 0x47];
export const access = (opcode: Code, offset: number): Code => [opcode, 2, unsigned(offset)];
export const loadInt = (base: Code, offset: number): Code => [base, access(0x28, offset)];
export const when = (condition: Code, body: Code): Code => [condition, 0x04, NO_RESULT, body, END];
export const leave = (value: Code): Code => [value, 0x0f];
/** The base of an address that is known when the code is generated. */
export const FIXED = int(0);

export interface Local {
  readonly get: Code;
  set(value: Code): Code;
}

/** Locals, each with what is added to it after a turn of a loop. */
export type Strides = readonly (readonly [Local, number])[];

/** Runs `body`, at least once, until the first of `strides` has reached `end`. */
export function until(end: Code, strides: Strides, body: Code): Code {
  const advance = strides.map(([local, stride]) => local.set(plus(local.get, int(stride))));
  return [0x03, NO_RESULT, body, advance, differ(strides[0][0].get, end), 0x0d, 0, END];
}

/** Runs `body` for each record from `pointer` up to `end`, of which there may be none. */
export function walk(pointer: Local, stride: number, end: Code, body: Code): Code {
  return when(differ(pointer.get, end), until(end, [[pointer, stride]], body));
}

export class FunctionBuilder {
  readonly parameters: readonly Local[];
  private readonly types: ValueType[] = [];

  constructor(parameterTypes: readonly ValueType[]) {
    this.parameters = parameterTypes.map((type) => this.local(type));
  }

  local(type: ValueType): Local {
    const index = unsigned(this.types.push(type) - 1);
    return { get: [0x20, index], set: (value) => [value, 0x21, index] };
  }

  /** The value must be first used outside any branch, and before its operands change in memory. */
  share(type: ValueType, value: Code): Code {
    return new Shared(value, unsigned(this.types.push(type) - 1));
  }

  /** Appends to `body` the statement that keeps a value in a new local, and gives the code that reads it. */
  keep(body: Code[], type: ValueType, value: Code): Code {
    const local = this.local(type);
    body.push(local.set(value));
    return local.get;
  }

  encode(body: Code): Code {
    return sized([
      list(this.types.slice(this.parameters.length).map((type) => [1, type])),
      body,
      END,
    ]);
  }
}

export type Callable = (...args: Code[]) => Code;

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly result?: ValueType;
  readonly exportAs?: string;
}

/** A module that imports its memory as `env.memory`, and keeps its constants there from `poolStart` on. */
export class ModuleBuilder {
  private readonly types: Code[] = [];
  private readonly imports: Code[] = [[text("env"), text("memory"), 2, 0, 1]];
  private readonly declarations: Code[] = [];
  private readonly bodies: Code[] = [];
  private readonly exports: Code[] = [];
  private readonly data: Code[] = [];
  private readonly pool: number[] = [];
  private readonly pooled = new Map<number, number>();

  constructor(private poolStart: number) {}

  /** The first byte past the constants. */
  get poolEnd(): number {
    return this.poolStart + 8 * this.pool.length;
  }

  /** The address of a number, stored twice so that it loads as a vector. Engines build vector literals slowly. */
  constant(value: number): number {
    if (!this.pooled.has(value)) this.pooled.set(value, this.table([value]));
    return this.pooled.get(value) as number;
  }

  /** The address of consecutive numbers, each stored twice. */
  table(values: readonly number[]): number {
    const address = this.poolEnd;
    for (const value of values) this.pool.push(value, value);
    return address;
  }

  /** The address of so many bytes of zeros. */
  reserve(bytes: number): number {
    const address = this.poolEnd;
    this.fill(this.poolStart, Float64Array.from(this.pool.splice(0)));
    this.poolStart = address + bytes;
    return address;
  }

  /** Has these numbers in memory from the start. */
  fill(address: number, { buffer }: Float64Array | Int32Array): void {
    this.data.push([0, int(address), END, sized(new Uint8Array(buffer))]);
  }

  /** Imports come before any definition, since they are numbered first. */
  importFunction(module: string, name: string, signature: Signature): Callable {
    const index = this.declare(signature);
    this.imports.push([text(module), text(name), 0, unsigned(index)]);
    return (...args) => [args, 0x10, unsigned(index)];
  }

  define(
    signature: Signature,
    build: (fn: FunctionBuilder, ...parameters: Local[]) => Code,
  ): Callable {
    const fn = new FunctionBuilder(signature.parameters);
    const body = fn.encode(build(fn, ...fn.parameters));
    const index = this.declare(signature);
    this.declarations.push(unsigned(index));
    this.bodies.push(body);
    if (signature.exportAs) this.exports.push([text(signature.exportAs), 0, unsigned(index)]);
    return (...args) => [args, 0x10, unsigned(index)];
  }

  compile(): Promise<WebAssembly.Module> {
    this.reserve(0);
    const sections = [
      [1, this.types],
      [2, this.imports],
      [3, this.declarations],
      [7, this.exports],
      [10, this.bodies],
      [11, this.data],
    ] as const;
    const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
    return WebAssembly.compile(
      flatten([header, sections.map(([id, items]) => [id, sized(list(items))])]),
    );
  }

  /** Each function has a type of its own, so the two share an index. */
  private declare({ parameters, result }: Signature): number {
    return this.types.push([0x60, list(parameters), list(result ? [result] : [])]) - 1;
  }
}

export function memoryOf(bytes: number): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
}
