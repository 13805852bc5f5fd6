// Turns one of a model's straight-line programs into a kernel.
import { isComparison } from "../../../model/expressions/operations.js";
import type { Instruction, Program } from "../../../model/expressions/program.js";
import { scalar, vector, type Arithmetic } from "../wasm/arithmetic.js";
import { I32 } from "../wasm/codes.js";
import type { Code } from "../wasm/encoding.js";
import type { FunctionBuilder } from "../wasm/function-builder.js";
import { ABSOLUTE, doLoop, i32, type Callable, type Local } from "../wasm/instructions.js";
import type { ModuleBuilder } from "../wasm/module-builder.js";
import { cutIntoParts, defineInParts, type Part } from "../wasm/parts.js";
import type { Elementary } from "./elementary.js";
import { MOST_PAIRS, NUMBER, VECTOR, type Layout } from "./layout.js";

/** Reads inputs (states, or times) and time values, and writes outputs, for so many stages. */
export type ModelKernel = (
  inputs: number,
  timeValues: number,
  outputs: number,
  stages: number,
) => void;

/** Three addresses and a count. */
export const MODEL_KERNEL_PARAMETERS = [I32, I32, I32, I32] as const;

export interface ProgramContext {
  readonly module: ModuleBuilder;
  readonly layout: Layout;
  readonly elementary: Record<Elementary, Callable>;
}

/** The bytes from one pair of stages to the next. */
interface Strides {
  readonly inputs: number;
  readonly outputs: number;
}

/**
 * Exports a program as a `ModelKernel`. With `strides` it is vector code that loops over the pairs
 * of stages. Without them it is scalar code for one stage, whose lane the addresses point at.
 */
export function emitProgram(
  context: ProgramContext,
  name: string,
  program: Program,
  strides?: Strides,
): void {
  const work = program.map((line) => (isInput(line) ? 0 : 1) + line.targets.length);
  const parts = cutIntoParts(work);
  const emitter = new ProgramEmitter(context, program, parts, strides);
  const signature = { name, exported: true, parameters: MODEL_KERNEL_PARAMETERS };
  defineInParts(context.module, signature, parts, (fn, part) => emitter.emitPart(fn, part));
}

function isInput({ args }: Instruction): boolean {
  return args.length === 0;
}

/** Numbers the values that one part computes and a later one reads. They pass through memory. */
function carriedValues(program: Program, parts: readonly Part[]): Map<number, number> {
  const lastUse = new Int32Array(program.length);
  program.forEach(({ args }, i) => {
    for (const arg of args) lastUse[arg] = i;
  });
  const carried = new Map<number, number>();
  for (const { first, end } of parts) {
    for (let i = first; i < end; i++) {
      if (!isInput(program[i]) && lastUse[i] >= end) carried.set(i, carried.size);
    }
  }
  return carried;
}

/** Going on with the older operand first, and loading inputs last, needs the fewest registers. */
function operandsInOrder(program: Program, { op, args }: Instruction): readonly number[] {
  if (op !== "add" && op !== "mul") return args;
  const rank = (arg: number): number => (isInput(program[arg]) ? Infinity : arg);
  const [left, right] = args;
  return rank(right) < rank(left) ? [right, left] : args;
}

class ProgramEmitter {
  private readonly math: Arithmetic;
  private readonly valueBytes: number;
  private readonly carried: Map<number, number>;
  /** The address of the carried values: a block of them for each pair of stages. */
  private readonly carriedStart: number;
  private readonly zero: Code;
  private readonly one: Code;

  constructor(
    private readonly context: ProgramContext,
    private readonly program: Program,
    parts: readonly Part[],
    private readonly strides: Strides | undefined,
  ) {
    this.math = strides ? vector : scalar;
    this.valueBytes = strides ? VECTOR : NUMBER;
    this.carried = carriedValues(program, parts);
    this.carriedStart = context.module.reserve(MOST_PAIRS * this.carried.size * VECTOR);
    this.zero = this.math.constant(context.module, 0);
    this.one = this.math.constant(context.module, 1);
  }

  emitPart(fn: FunctionBuilder, part: Part): Code {
    const carriedBlock = fn.local(I32);
    const body = this.#statements(fn, part, carriedBlock);
    if (!this.strides) return body;
    const [inputs, timeValues, outputs, count] = fn.parameters;
    const alongside = [
      { local: inputs, stride: this.strides.inputs },
      { local: timeValues, stride: this.context.layout.timeBlock },
      { local: outputs, stride: this.strides.outputs },
      { local: carriedBlock, stride: this.carried.size * VECTOR },
    ];
    // The count comes in as stages. Half of it, rounded up, is the pairs to count down.
    const pairs = i32.shiftRight(i32.add(count.get, i32.constant(1)), i32.constant(1));
    return [
      count.set(pairs),
      doLoop({ local: count, stride: -1, end: i32.constant(0), alongside }, body),
    ];
  }

  #statements(fn: FunctionBuilder, { first, end }: Part, carriedBlock: Local): Code[] {
    const { program, math } = this;
    const [inputs, timeValues, outputs] = fn.parameters;
    const computed = new Map<number, Code>();
    const valueOf = (i: number): Code => {
      // An input is loaded at each use. That costs no more than fetching a spilled register, and
      // saves the spill.
      if (isInput(program[i])) return this.#loadInput(program[i], inputs, timeValues);
      return computed.get(i) ?? math.load(carriedBlock.get, this.#carriedAddress(i));
    };
    const body: Code[] = [];
    for (let i = first; i < end; i++) {
      const line = program[i];
      if (!isInput(line)) {
        const operands = operandsInOrder(program, line).map(valueOf);
        computed.set(i, fn.share(math.type, this.#compute(line, operands)));
      }
      if (this.carried.has(i)) {
        body.push(math.store(carriedBlock.get, this.#carriedAddress(i), valueOf(i)));
      }
      for (const target of line.targets) {
        body.push(math.store(outputs.get, target * this.valueBytes, valueOf(i)));
      }
    }
    return body;
  }

  #carriedAddress(i: number): number {
    return this.carriedStart + (this.carried.get(i) as number) * this.valueBytes;
  }

  #loadInput({ op, value }: Instruction, inputs: Local, timeValues: Local): Code {
    const { module, layout } = this.context;
    if (op === "literal") return this.math.constant(module, value);
    if (op === "constant") return this.math.loadSplat(ABSOLUTE, layout.constants + value * NUMBER);
    const block = op === "timeValue" ? timeValues : inputs;
    return this.math.load(block.get, value * VECTOR);
  }

  #compute({ op }: Instruction, operands: Code[]): Code {
    const { math, zero, one } = this;
    const { elementary } = this.context;
    if (op === "select") {
      const [condition, ifTrue, ifFalse] = operands;
      return math.select(math.equal(condition, zero), ifFalse, ifTrue);
    }
    if (Object.hasOwn(elementary, op)) {
      const call = elementary[op as Elementary];
      if (math === vector) return call(...operands);
      return vector.extractLane(call(...operands.map(vector.splat)), 0);
    }
    // Every other operation is one instruction, which `Arithmetic` has under the same name.
    const instruction = math[op as keyof Arithmetic] as Callable;
    const value = instruction(...operands);
    return isComparison(op) ? math.select(value, one, zero) : value;
  }
}
