// The numbers of WebAssembly's binary format that the assembler uses, under the names that the
// specification gives them: https://webassembly.github.io/spec/core/binary/

/** A module opens with "\0asm" and the version of the format. */
export const MAGIC = [0x00, 0x61, 0x73, 0x6d] as const;
export const VERSION = [0x01, 0x00, 0x00, 0x00] as const;

export const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  export: 7,
  code: 10,
  data: 11,
} as const;

/** The parts of the custom section "name". */
export const NAME_SUBSECTION = { functionNames: 1 } as const;

export const TYPE = {
  i32: 0x7f,
  f64: 0x7c,
  v128: 0x7b,
  func: 0x60,
  /** The type of a block that leaves no result. */
  empty: 0x40,
} as const;

export const { i32: I32, f64: F64, v128: V128 } = TYPE;
export type ValueType = typeof I32 | typeof F64 | typeof V128;

/** What an import or an export is. */
export const EXTERNAL_KIND = { func: 0x00, mem: 0x02 } as const;

/** Which bounds on a memory's size follow. */
export const LIMITS_KIND = { minimumOnly: 0x00 } as const;

/** An active segment is copied into memory when the module is instantiated. */
export const DATA_MODE = { active: 0 } as const;

/** A memory's size is counted in pages. */
export const PAGE_BYTES = 65536;

export const OPCODE = {
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  br_if: 0x0d,
  return: 0x0f,
  call: 0x10,
  select: 0x1b,
  "local.get": 0x20,
  "local.set": 0x21,
  "local.tee": 0x22,
  "i32.load": 0x28,
  "f64.load": 0x2b,
  "f64.store": 0x39,
  "i32.const": 0x41,
  "i32.eq": 0x46,
  "i32.ne": 0x47,
  "f64.eq": 0x61,
  "f64.lt": 0x63,
  "f64.le": 0x65,
  "i32.add": 0x6a,
  "i32.mul": 0x6c,
  "i32.shr_u": 0x76,
  "f64.abs": 0x99,
  "f64.neg": 0x9a,
  "f64.floor": 0x9c,
  "f64.sqrt": 0x9f,
  "f64.add": 0xa0,
  "f64.sub": 0xa1,
  "f64.mul": 0xa2,
  "f64.div": 0xa3,
  "f64.min": 0xa4,
  "f64.max": 0xa5,
} as const;

/** A vector instruction is this byte, followed by its opcode as an unsigned integer. */
export const VECTOR_PREFIX = 0xfd;

export const VECTOR_OPCODE = {
  "v128.load": 0x00,
  "v128.load64_splat": 0x0a,
  "v128.store": 0x0b,
  "i8x16.shuffle": 0x0d,
  "f64x2.splat": 0x14,
  "f64x2.extract_lane": 0x21,
  "f64x2.replace_lane": 0x22,
  "f64x2.eq": 0x47,
  "f64x2.lt": 0x49,
  "f64x2.le": 0x4b,
  "v128.and": 0x4e,
  "v128.bitselect": 0x52,
  "v128.any_true": 0x53,
  "f64x2.floor": 0x75,
  "i64x2.shl": 0xcb,
  "i64x2.shr_s": 0xcc,
  "f64x2.abs": 0xec,
  "f64x2.neg": 0xed,
  "f64x2.sqrt": 0xef,
  "f64x2.add": 0xf0,
  "f64x2.sub": 0xf1,
  "f64x2.mul": 0xf2,
  "f64x2.div": 0xf3,
  "f64x2.min": 0xf4,
  "f64x2.max": 0xf5,
  "f64x2.pmin": 0xf6,
  "f64x2.pmax": 0xf7,
} as const;
