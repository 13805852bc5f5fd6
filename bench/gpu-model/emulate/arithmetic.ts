// What instructions compute, after AMD's RDNA 2 instruction set reference. An instruction is named
// by a stem and a type, as in v_max_f32 and s_max_u32, and one formula serves all with that stem.
import { bitCount, lowestBit } from "./wave.js";

/** An integer result may be too large. It wraps around when it is stored. */
export type Formula = (a: number, b: number, c: number) => number;
type Formulas = Readonly<Partial<Record<string, Formula>>>;

export const LEAST_NORMAL = 2 ** -126;

/** A NaN counts as missing. */
function ofNumbers(choose: (a: number, b: number) => number): (a: number, b: number) => number {
  return (a, b) => choose(Number.isNaN(a) ? b : a, Number.isNaN(b) ? a : b);
}
const min = ofNumbers(Math.min);
const max = ofNumbers(Math.max);

function reversed(bits: number): number {
  let result = 0;
  for (let i = 0; i < 32; i++) result = (result << 1) | ((bits >>> i) & 1);
  return result;
}

function nearestEven(x: number): number {
  const up = Math.round(x);
  return up - x === 0.5 && up % 2 !== 0 ? up - 1 : up;
}

function exponentOf(x: number): number {
  return x === 0 || !Number.isFinite(x) ? 0 : 1 + Math.floor(Math.log2(Math.abs(x)));
}

export function bitField(bits: number, start: number, width: number, signed: boolean): number {
  const field = (bits >>> start) % 2 ** width;
  return signed && field >= 2 ** (width - 1) ? field - 2 ** width : field;
}

const low24 = (bits: number): number => bits & 0xffffff;
const signed24 = (bits: number): number => (bits << 8) >> 8;
const firstHighBit = (bits: number): number => (bits === 0 ? -1 : Math.clz32(bits));

/** For floats and integers alike. */
const ANY_TYPE: Formulas = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  subrev: (a, b) => b - a,
  min,
  max,
  min3: (a, b, c) => min(a, min(b, c)),
  max3: (a, b, c) => max(a, max(b, c)),
  med3: (a, b, c) =>
    Number.isNaN(a + b + c) ? min(a, min(b, c)) : min(max(a, b), max(min(a, b), c)),
};

export const FLOAT: Formulas = {
  ...ANY_TYPE,
  mul: (a, b) => a * b,
  // The product of two f32 is exact in f64.
  fma: (a, b, c) => a * b + c,
  rcp: (a) => 1 / a,
  rsq: (a) => a ** -0.5,
  sqrt: Math.sqrt,
  exp: (a) => 2 ** a,
  log: Math.log2,
  sin: (a) => Math.sin(a * 2 * Math.PI),
  cos: (a) => Math.cos(a * 2 * Math.PI),
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  rndne: nearestEven,
  fract: (a) => a - Math.floor(a),
  frexp_mant: (a) => a * 2 ** -exponentOf(a),
  ldexp: (a, b) => a * 2 ** b,
};

export const INTEGER: Formulas = {
  ...ANY_TYPE,
  mov: (a) => a,
  abs: Math.abs,
  mul: Math.imul,
  mul_lo: Math.imul,
  mul_hi: (a, b) => Number((BigInt(a) * BigInt(b)) >> 32n),
  add3: (a, b, c) => a + b + c,
  not: (a) => ~a,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  nand: (a, b) => ~a | ~b,
  nor: (a, b) => ~a & ~b,
  xnor: (a, b) => ~a ^ b,
  andn2: (a, b) => a & ~b,
  orn2: (a, b) => a | ~b,
  or3: (a, b, c) => a | b | c,
  xor3: (a, b, c) => a ^ b ^ c,
  and_or: (a, b, c) => (a & b) | c,
  xad: (a, b, c) => (a ^ b) + c,
  lshl: (a, b) => a << b,
  lshr: (a, b) => a >>> b,
  ashr: (a, b) => a >> b,
  lshlrev: (a, b) => b << a,
  lshrrev: (a, b) => b >>> a,
  ashrrev: (a, b) => b >> a,
  lshl_add: (a, b, c) => (a << b) + c,
  lshl_or: (a, b, c) => (a << b) | c,
  add_lshl: (a, b, c) => (a + b) << c,
  alignbit: (a, b, c) => (c % 32 === 0 ? b : (b >>> c) | (a << (32 - (c % 32)))),
  bfm: (a, b) => ((1 << a) - 1) << b,
  bfi: (a, b, c) => c ^ (a & (b ^ c)),
  brev: reversed,
  bfrev: reversed,
  ffbl: lowestBit,
  ff1_i32: lowestBit,
  flbit_i32: firstHighBit,
  bcnt1_i32: bitCount,
  bcnt_u32: (a, b) => bitCount(a) + b,
};

/** The type of the sources and of the result: one of a wave's views of its registers. */
export type Type = "f32" | "u32" | "i32";

function saturated(least: number, most: number): Formula {
  return (a) => Math.max(least, Math.min(most, Math.trunc(a)));
}

/** The vector instructions whose names do not follow the rule. */
export const IRREGULAR: Readonly<Partial<Record<string, [from: Type, to: Type, Formula]>>> = {
  v_cvt_f32_u32: ["u32", "f32", (a) => a],
  v_cvt_f32_i32: ["i32", "f32", (a) => a],
  v_cvt_f32_ubyte0: ["u32", "f32", (a) => a & 255],
  v_cvt_f32_ubyte1: ["u32", "f32", (a) => (a >>> 8) & 255],
  v_cvt_f32_ubyte2: ["u32", "f32", (a) => (a >>> 16) & 255],
  v_cvt_f32_ubyte3: ["u32", "f32", (a) => a >>> 24],
  v_cvt_u32_f32: ["f32", "u32", saturated(0, 2 ** 32 - 1)],
  v_cvt_i32_f32: ["f32", "i32", saturated(-(2 ** 31), 2 ** 31 - 1)],
  v_frexp_exp_i32_f32: ["f32", "i32", exponentOf],
  v_mul_u32_u24: ["u32", "u32", (a, b) => low24(a) * low24(b)],
  v_mul_hi_u32_u24: ["u32", "u32", (a, b) => (low24(a) * low24(b)) / 2 ** 32],
  v_mad_u32_u24: ["u32", "u32", (a, b, c) => low24(a) * low24(b) + c],
  v_mul_i32_i24: ["i32", "i32", (a, b) => signed24(a) * signed24(b)],
  v_mad_i32_i24: ["i32", "i32", (a, b, c) => signed24(a) * signed24(b) + c],
  v_bfe_u32: ["u32", "u32", (a, b, c) => bitField(a, b, c & 31, false)],
  v_bfe_i32: ["i32", "i32", (a, b, c) => bitField(a, b, c & 31, true)],
  v_ffbh_u32: ["u32", "i32", firstHighBit],
};

/** Two numbers compare in one of four ways, and each test accepts some of them. */
const LESS = 1;
const EQUAL = 2;
const GREATER = 4;
const UNORDERED = 8;
const ACCEPTED: Readonly<Partial<Record<string, number>>> = {
  lt: LESS,
  eq: EQUAL,
  gt: GREATER,
  le: LESS | EQUAL,
  ge: GREATER | EQUAL,
  lg: LESS | GREATER,
  ne: LESS | GREATER,
  o: LESS | EQUAL | GREATER,
  u: UNORDERED,
};

function relationOf(a: number, b: number): number {
  if (a < b) return LESS;
  if (a > b) return GREATER;
  return a === b ? EQUAL : UNORDERED;
}

/** The test with this name, such as "lt" or its opposite "nlt". It gives 0 or 1. */
export function comparison(name: string): ((a: number, b: number) => number) | undefined {
  const opposite = name.startsWith("n") ? ACCEPTED[name.slice(1)] : undefined;
  const accepted = ACCEPTED[name] ?? (opposite && ~opposite);
  if (accepted === undefined) return undefined;
  return (a, b) => Number((relationOf(a, b) & accepted) !== 0);
}
