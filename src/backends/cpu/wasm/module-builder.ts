import {
  DATA_MODE,
  EXTERNAL_KIND,
  LIMITS_KIND,
  MAGIC,
  NAME_SUBSECTION,
  OPCODE,
  SECTION,
  TYPE,
  VERSION,
  type ValueType,
} from "./codes.js";
import { list, text, toBytes, unsigned, withSize, type Code } from "./encoding.js";
import { FunctionBuilder } from "./function-builder.js";
import { callableAt, i32, type Callable, type Local } from "./instructions.js";

export interface Signature {
  /** What it is imported or exported as, and what profiles and stack traces call it. */
  readonly name: string;
  readonly parameters: readonly ValueType[];
  readonly result?: ValueType;
  readonly exported?: boolean;
}

/** Constants load fastest from a multiple of this. */
const VECTOR_BYTES = 16;
const LEAST_PAGES = 1;
const MEMORY_IMPORT: Code = [
  text("env"),
  text("memory"),
  EXTERNAL_KIND.mem,
  LIMITS_KIND.minimumOnly,
  LEAST_PAGES,
];

function section(id: number, items: readonly Code[]): Code {
  return [id, withSize(list(items))];
}

/**
 * Assembles a module. It imports its memory as `env.memory`, and has its constants there, in a pool
 * that begins at `poolStart`.
 */
export class ModuleBuilder {
  private readonly types: Code[] = [];
  private readonly imports: Code[] = [MEMORY_IMPORT];
  private readonly declarations: Code[] = [];
  private readonly bodies: Code[] = [];
  private readonly exports: Code[] = [];
  private readonly data: Code[] = [];
  private readonly names: Code[] = [];
  /** The numbers from `poolStart` on, which are not in `data` yet. */
  private pool: number[] = [];
  private readonly addressOfConstant = new Map<number, number>();

  constructor(private poolStart: number) {}

  /** The first byte past the constants. */
  get poolEnd(): number {
    return this.poolStart + Float64Array.BYTES_PER_ELEMENT * this.pool.length;
  }

  /**
   * The address of a number, which is stored twice so that it loads as a vector. Engines build
   * vector literals slowly.
   */
  constant(value: number): number {
    const address = this.addressOfConstant.get(value) ?? this.table([value]);
    this.addressOfConstant.set(value, address);
    return address;
  }

  /** The address of consecutive numbers, each stored twice. */
  table(values: readonly number[]): number {
    const address = this.poolEnd;
    for (const value of values) this.pool.push(value, value);
    return address;
  }

  /** The address of so many bytes of zeros. The pool goes on after them. */
  reserve(bytes: number): number {
    this.#flushPool();
    const address = this.poolStart;
    this.poolStart += Math.ceil(bytes / VECTOR_BYTES) * VECTOR_BYTES;
    return address;
  }

  /** Has these numbers in memory from the start. */
  fill(address: number, { buffer }: Float64Array | Int32Array): void {
    const offset = [i32.constant(address), OPCODE.end];
    this.data.push([DATA_MODE.active, offset, withSize(new Uint8Array(buffer))]);
  }

  /** Imports must come before any definition, since they are numbered first. */
  importFunction(from: string, signature: Signature): Callable {
    const index = this.#declare(signature);
    this.imports.push([text(from), text(signature.name), EXTERNAL_KIND.func, unsigned(index)]);
    return callableAt(index);
  }

  /** Defines the function whose body `build` gives. */
  define(
    signature: Signature,
    build: (fn: FunctionBuilder, ...parameters: Local[]) => Code,
  ): Callable {
    const fn = new FunctionBuilder(signature.parameters);
    const body = fn.encode(build(fn, ...fn.parameters));
    const index = this.#declare(signature);
    const name = text(signature.name);
    this.declarations.push(unsigned(index));
    this.bodies.push(body);
    this.names.push([unsigned(index), name]);
    if (signature.exported) this.exports.push([name, EXTERNAL_KIND.func, unsigned(index)]);
    return callableAt(index);
  }

  compile(): Promise<WebAssembly.Module> {
    this.#flushPool();
    const nameSection = [text("name"), section(NAME_SUBSECTION.functionNames, this.names)];
    const bytes = toBytes([
      MAGIC,
      VERSION,
      section(SECTION.type, this.types),
      section(SECTION.import, this.imports),
      section(SECTION.function, this.declarations),
      section(SECTION.export, this.exports),
      section(SECTION.code, this.bodies),
      section(SECTION.data, this.data),
      [SECTION.custom, withSize(nameSection)],
    ]);
    return WebAssembly.compile(bytes);
  }

  #flushPool(): void {
    this.fill(this.poolStart, Float64Array.from(this.pool));
    this.poolStart = this.poolEnd;
    this.pool = [];
  }

  /** Gives a new function's index. Each has a type of its own, so that is its type's index too. */
  #declare({ parameters, result }: Signature): number {
    this.types.push([TYPE.func, list(parameters), list(result ? [result] : [])]);
    return this.types.length - 1;
  }
}
