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
import { Registers } from "../wasm/registers.js";
import type { Elementary } from "./elementary.js";
import type { Layout } from "./layout.js";
import { MOST_PAIRS, NUMBER, VECTOR } from "./sizes.js";
import { isInput, statementsOf, type Statement } from "./statements.js";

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
  const emitter = new ProgramEmitter(context, program, strides);
  const signature = { name, exported: true, parameters: MODEL_KERNEL_PARAMETERS };
  defineInParts(context.module, signature, emitter.parts, (fn, part) => emitter.emitPart(fn, part));
}

/** Going on with the older operand first, and loading inputs last, needs the fewest registers. */
function operandsInOrder(program: Program, { op, args }: Instruction): readonly number[] {
  if (op !== "add" && op !== "mul") return args;
  const rank = (arg: number): number => (isInput(program[arg]) ? Infinity : arg);
  const [left, right] = args;
  return rank(right) < rank(left) ? [right, left] : args;
}

class ProgramEmitter {
  readonly parts: readonly Part[];
  private readonly statements: readonly Statement[];
  private readonly math: Arithmetic;
  private readonly valueBytes: number;
  /** The place in memory of each line whose value a later statement reads. */
  private readonly carried: Map<number, number>;
  /** The address of the carried values, and how far the next pair of stages has its own. */
  private readonly carriedStart: number;
  private readonly carriedStride: number;
  private readonly zero: Code;
  private readonly one: Code;

  constructor(
    private readonly context: ProgramContext,
    private readonly program: Program,
    private readonly strides: Strides | undefined,
  ) {
    this.math = strides ? vector : scalar;
    this.valueBytes = strides ? VECTOR : NUMBER;
    this.statements = statementsOf(program);
    const carried = this.statements.filter(({ isCarried }) => isCarried);
    this.carried = new Map(carried.map(({ line }, place) => [line, place]));
    this.parts = cutIntoParts(this.statements.map(({ work }) => work));
    // A part goes through all the pairs before the next part begins.
    const carriedBytes = this.carried.size * this.valueBytes;
    this.carriedStride = strides && this.parts.length > 1 ? carriedBytes : 0;
    this.carriedStart = context.module.reserve(
      carriedBytes + (MOST_PAIRS - 1) * this.carriedStride,
    );
    this.zero = this.math.constant(context.module, 0);
    this.one = this.math.constant(context.module, 1);
  }

  emitPart(fn: FunctionBuilder, part: Part): Code {
    const carriedBlock = fn.local(I32);
    const body = this.#body(fn, part, carriedBlock);
    if (!this.strides) return body;
    const [inputs, timeValues, outputs, count] = fn.parameters;
    const alongside = [
      { local: inputs, stride: this.strides.inputs },
      { local: timeValues, stride: this.context.layout.timeBlock },
      { local: outputs, stride: this.strides.outputs },
      { local: carriedBlock, stride: this.carriedStride },
    ];
    // The count comes in as stages. Half of it, rounded up, is the pairs to count down.
    const pairs = i32.shiftRight(i32.add(count.get, i32.constant(1)), i32.constant(1));
    return [
      count.set(pairs),
      doLoop({ local: count, stride: -1, end: i32.constant(0), alongside }, body),
    ];
  }

  #body(fn: FunctionBuilder, { first, end }: Part, carriedBlock: Local): Code[] {
    const { program, math } = this;
    const [inputs, timeValues, outputs] = fn.parameters;
    const statements = this.statements.slice(first, end);
    const load = (line: number): Code =>
      isInput(program[line])
        ? this.#loadInput(program[line], inputs, timeValues)
        : math.load(carriedBlock.get, this.#carriedAddress(line));
    const registers = new Registers(
      statements.map(({ reads }) => reads),
      (line) => fn.share(math.type, load(line)),
    );
    const valueOf = (line: number): Code =>
      this.carried.has(line) ? registers.get(line) : compute(line);
    const compute = (line: number): Code => {
      if (isInput(program[line])) return registers.get(line);
      return this.#compute(program[line], operandsInOrder(program, program[line]).map(valueOf));
    };

    return statements.map(({ line, isCarried }, statement) => {
      const value = fn.share(math.type, compute(line));
      registers.finish(statement, line, value);
      const stores = program[line].targets.map((target) =>
        math.store(outputs.get, target * this.valueBytes, value),
      );
      if (isCarried) stores.push(math.store(carriedBlock.get, this.#carriedAddress(line), value));
      return stores;
    });
  }

  #carriedAddress(line: number): number {
    return this.carriedStart + (this.carried.get(line) as number) * this.valueBytes;
  }

  #loadInput({ op, value }: Instruction, inputs: Local, timeValues: Local): Code {
    const { module, layout } = this.context;
    if (op === "literal") return this.math.constant(module, value);
    if (op === "constant") return this.math.load(ABSOLUTE, layout.constants + value * VECTOR);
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
