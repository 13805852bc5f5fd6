// The f64 instructions, for one number and for a vector of two.
import { F64, OPCODE, V128, VECTOR_OPCODE, VECTOR_PREFIX, type ValueType } from "./codes.js";
import { unsigned, type Code } from "./encoding.js";
import { ABSOLUTE, memoryOffset } from "./instructions.js";
import type { ModuleBuilder } from "./module-builder.js";

type Unary = (a: Code) => Code;
type Binary = (a: Code, b: Code) => Code;
type Load = (base: Code, offset: number) => Code;

/** What `scalar` and `vector` have in common, so that one emitter can write code for either. */
export interface Arithmetic {
  readonly type: ValueType;
  readonly neg: Unary;
  readonly abs: Unary;
  readonly sqrt: Unary;
  readonly floor: Unary;
  readonly add: Binary;
  readonly sub: Binary;
  readonly mul: Binary;
  readonly div: Binary;
  readonly min: Binary;
  readonly max: Binary;
  /** Comparisons give a condition for `select`, not a number. */
  readonly less: Binary;
  readonly lessEqual: Binary;
  readonly equal: Binary;
  select(condition: Code, ifTrue: Code, ifFalse: Code): Code;
  readonly load: Load;
  store(base: Code, offset: number, value: Code): Code;
  constant(module: ModuleBuilder, value: number): Code;
}

function simd(name: keyof typeof VECTOR_OPCODE): Code {
  return [VECTOR_PREFIX, unsigned(VECTOR_OPCODE[name])];
}

function unary(opcode: Code): Unary {
  return (a) => [a, opcode];
}

function binary(opcode: Code): Binary {
  return (a, b) => [a, b, opcode];
}

function load(opcode: Code): Load {
  return (base, offset) => [base, opcode, memoryOffset(offset)];
}

function arithmetic(type: typeof F64 | typeof V128): Arithmetic {
  const either = (forScalar: keyof typeof OPCODE, forVector: keyof typeof VECTOR_OPCODE): Code =>
    type === F64 ? OPCODE[forScalar] : simd(forVector);
  const select = either("select", "v128.bitselect");
  const store = either("f64.store", "v128.store");
  const loadWhole = load(either("f64.load", "v128.load"));
  return {
    type,
    neg: unary(either("f64.neg", "f64x2.neg")),
    abs: unary(either("f64.abs", "f64x2.abs")),
    sqrt: unary(either("f64.sqrt", "f64x2.sqrt")),
    floor: unary(either("f64.floor", "f64x2.floor")),
    add: binary(either("f64.add", "f64x2.add")),
    sub: binary(either("f64.sub", "f64x2.sub")),
    mul: binary(either("f64.mul", "f64x2.mul")),
    div: binary(either("f64.div", "f64x2.div")),
    min: binary(either("f64.min", "f64x2.min")),
    max: binary(either("f64.max", "f64x2.max")),
    less: binary(either("f64.lt", "f64x2.lt")),
    lessEqual: binary(either("f64.le", "f64x2.le")),
    equal: binary(either("f64.eq", "f64x2.eq")),
    select: (condition, ifTrue, ifFalse) => [ifTrue, ifFalse, condition, select],
    load: loadWhole,
    store: (base, offset, value) => [base, value, store, memoryOffset(offset)],
    constant: (module, value) => loadWhole(ABSOLUTE, module.constant(value)),
  };
}

const LANES = 2;
const LANE_BYTES = Float64Array.BYTES_PER_ELEMENT;
const SECOND_LANE = 1;

/** A shuffle numbers the bytes of its two operands in one run. These are the bytes of one lane. */
function bytesOfLane(lane: number): number[] {
  return Array.from({ length: LANE_BYTES }, (_, i) => LANE_BYTES * lane + i);
}

const splat = unary(simd("f64x2.splat"));

export const scalar = arithmetic(F64);

export const vector = {
  ...arithmetic(V128),
  /** One number in both lanes. */
  splat,
  loadSplat: load(simd("v128.load64_splat")),
  extractLane: (a: Code, lane: number): Code => [a, simd("f64x2.extract_lane"), lane],
  fromLanes(first: Code, second: Code): Code {
    return [splat(first), second, simd("f64x2.replace_lane"), SECOND_LANE];
  },
  /** (a[lane], b[lane]). Done for both lanes, that transposes a 2×2 block. */
  laneOfEach(a: Code, b: Code, lane: number): Code {
    return [a, b, simd("i8x16.shuffle"), bytesOfLane(lane), bytesOfLane(LANES + lane)];
  },
  /** One machine instruction each, unlike `min` and `max`. A NaN passes through from `a` only. */
  quickMin: binary(simd("f64x2.pmin")),
  quickMax: binary(simd("f64x2.pmax")),
  /** The rest work on the bits of each lane. A condition that holds has all of them set. */
  and: binary(simd("v128.and")),
  anyTrue: unary(simd("v128.any_true")),
  shiftLeft: binary(simd("i64x2.shl")),
  shiftRightSigned: binary(simd("i64x2.shr_s")),
};
