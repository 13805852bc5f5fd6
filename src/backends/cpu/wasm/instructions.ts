// Integers, addresses and control flow. The instructions for f64 are in arithmetic.ts.
import { OPCODE, TYPE } from "./codes.js";
import { signed, unsigned, type Code } from "./encoding.js";

/** A function's parameter or local variable. */
export interface Local {
  readonly get: Code;
  set(value: Code): Code;
}

export function localAt(index: number): Local {
  const encoded = unsigned(index);
  return {
    get: [OPCODE["local.get"], encoded],
    set: (value) => [value, OPCODE["local.set"], encoded],
  };
}

/** Every access promises an address that is a multiple of 2² bytes. Engines take it as a hint. */
const LOG2_ALIGNMENT = 2;

/** Follows a load or a store: the bytes that are added to its base address. */
export function memoryOffset(offset: number): Code {
  return [LOG2_ALIGNMENT, unsigned(offset)];
}

export const i32 = {
  constant: (value: number): Code => [OPCODE["i32.const"], signed(value)],
  add: (a: Code, b: Code): Code => [a, b, OPCODE["i32.add"]],
  multiply: (a: Code, b: Code): Code => [a, b, OPCODE["i32.mul"]],
  shiftRight: (a: Code, bits: Code): Code => [a, bits, OPCODE["i32.shr_u"]],
  equal: (a: Code, b: Code): Code => [a, b, OPCODE["i32.eq"]],
  notEqual: (a: Code, b: Code): Code => [a, b, OPCODE["i32.ne"]],
  load: (base: Code, offset: number): Code => [base, OPCODE["i32.load"], memoryOffset(offset)],
};

/** The base of an access whose offset is its whole address. */
export const ABSOLUTE = i32.constant(0);

/** Gives the code that calls a function with these arguments. */
export type Callable = (...args: Code[]) => Code;

export function callableAt(index: number): Callable {
  return (...args) => [args, OPCODE.call, unsigned(index)];
}

export function returnValue(value: Code): Code {
  return [value, OPCODE.return];
}

export function ifThen(condition: Code, body: Code): Code {
  return [condition, OPCODE.if, TYPE.empty, body, OPCODE.end];
}

/** An integer local, and what is added to it after each turn of a loop. */
export interface Counter {
  readonly local: Local;
  readonly stride: number;
}

export interface Loop extends Counter {
  /** The loop stops when its counter equals this. */
  readonly end: Code;
  /** Other counters that advance with it. */
  readonly alongside?: readonly Counter[];
}

/** A branch names its target by how many blocks lie in between. */
const INNERMOST_BLOCK = 0;

/** A loop that tests its counter after each turn, so `body` runs at least once. */
export function doLoop(loop: Loop, body: Code): Code {
  const advance = [loop, ...(loop.alongside ?? [])].map(({ local, stride }) =>
    local.set(i32.add(local.get, i32.constant(stride))),
  );
  const repeat = [i32.notEqual(loop.local.get, loop.end), OPCODE.br_if, INNERMOST_BLOCK];
  return [OPCODE.loop, TYPE.empty, body, advance, repeat, OPCODE.end];
}

/** A loop that tests its counter first, so `body` may not run at all. */
export function whileLoop(loop: Loop, body: Code): Code {
  return ifThen(i32.notEqual(loop.local.get, loop.end), doLoop(loop, body));
}
