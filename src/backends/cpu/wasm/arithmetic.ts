import {
  F64,
  FIXED,
  V128,
  access,
  simd,
  type Code,
  type ModuleBuilder,
  type ValueType,
} from "./assembler.js";

type Unary = (a: Code) => Code;
type Binary = (a: Code, b: Code) => Code;

/** The f64 instructions, for one value or for a vector of two. */
export interface Arithmetic
  extends
    Record<"neg" | "abs" | "sqrt" | "floor", Unary>,
    Record<"add" | "sub" | "mul" | "div" | "min" | "max", Binary> {
  readonly type: ValueType;
  /** Comparisons give a condition, which only `choose` reads. */
  readonly less: Binary;
  readonly lessEqual: Binary;
  readonly equal: Binary;
  choose(condition: Code, ifTrue: Code, ifFalse: Code): Code;
  load(base: Code, offset: number): Code;
  /** Loads one number into every lane. */
  broadcast(base: Code, offset: number): Code;
  store(base: Code, offset: number, value: Code): Code;
  constant(module: ModuleBuilder, value: number): Code;
}

/** The opcodes of each instruction: scalar, vector. */
const OPCODES = {
  neg: [0x9a, 0xed],
  abs: [0x99, 0xec],
  sqrt: [0x9f, 0xef],
  floor: [0x9c, 0x75],
  add: [0xa0, 0xf0],
  sub: [0xa1, 0xf1],
  mul: [0xa2, 0xf2],
  div: [0xa3, 0xf3],
  min: [0xa4, 0xf4],
  max: [0xa5, 0xf5],
  less: [0x63, 0x49],
  lessEqual: [0x65, 0x4b],
  equal: [0x61, 0x47],
  choose: [0x1b, 0x52],
  load: [0x2b, 0x00],
  broadcast: [0x2b, 0x0a],
  store: [0x39, 0x0b],
} as const;

function arithmetic(type: ValueType): Arithmetic {
  const opcode = (name: keyof typeof OPCODES): Code =>
    type === F64 ? OPCODES[name][0] : simd(OPCODES[name][1]);
  const unary =
    (name: keyof typeof OPCODES): Unary =>
    (a) => [a, opcode(name)];
  const binary =
    (name: keyof typeof OPCODES): Binary =>
    (a, b) => [a, b, opcode(name)];
  const load = (base: Code, offset: number): Code => [base, access(opcode("load"), offset)];
  return {
    type,
    neg: unary("neg"),
    abs: unary("abs"),
    sqrt: unary("sqrt"),
    floor: unary("floor"),
    add: binary("add"),
    sub: binary("sub"),
    mul: binary("mul"),
    div: binary("div"),
    min: binary("min"),
    max: binary("max"),
    less: binary("less"),
    lessEqual: binary("lessEqual"),
    equal: binary("equal"),
    choose: (condition, ifTrue, ifFalse) => [ifTrue, ifFalse, condition, opcode("choose")],
    load,
    broadcast: (base, offset) => [base, access(opcode("broadcast"), offset)],
    store: (base, offset, value) => [base, value, access(opcode("store"), offset)],
    constant: (module, value) => load(FIXED, module.constant(value)),
  };
}

export const scalar = arithmetic(F64);

const bytesOf = (lane: number): number[] => Array.from({ length: 8 }, (_, i) => 8 * lane + i);

export const vector = {
  ...arithmetic(V128),
  splat: (a: Code): Code => [a, simd(0x14)],
  lane: (a: Code, lane: number): Code => [a, simd(0x21), lane],
  join: (first: Code, second: Code): Code => [first, simd(0x14), second, simd(0x22), 1],
  /** The given lane of each of two vectors. Done for both lanes, that transposes a 2×2 block. */
  gather: (a: Code, b: Code, lane: number): Code => [
    a,
    b,
    simd(0x0d),
    bytesOf(lane),
    bytesOf(2 + lane),
  ],
  /** One machine instruction each, unlike `min` and `max`. A NaN passes through from `a` only. */
  quickMin: (a: Code, b: Code): Code => [a, b, simd(0xf6)],
  quickMax: (a: Code, b: Code): Code => [a, b, simd(0xf7)],
  and: (a: Code, b: Code): Code => [a, b, simd(0x4e)],
  xor: (a: Code, b: Code): Code => [a, b, simd(0x51)],
  any: (a: Code): Code => [a, simd(0x53)],
  shiftLeft: (a: Code, bits: Code): Code => [a, bits, simd(0xcb)],
  shiftRightSigned: (a: Code, bits: Code): Code => [a, bits, simd(0xcc)],
};
