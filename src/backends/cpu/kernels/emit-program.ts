import { isComparison } from "../../../model/expressions/operations.js";
import type { Instruction, Program } from "../../../model/expressions/program.js";
import { scalar, vector } from "../wasm/arithmetic.js";
import {
  FIXED,
  I32,
  half,
  int,
  plus,
  until,
  type Callable,
  type Code,
  type Local,
  type ModuleBuilder,
} from "../wasm/assembler.js";
import type { Elementary } from "./elementary.js";
import { MOST_PAIRS, NUMBER, VECTOR, type Layout } from "../layout.js";
import { cutsOf, defineInParts } from "../wasm/parts.js";

export interface ProgramContext {
  readonly module: ModuleBuilder;
  readonly layout: Layout;
  readonly elementary: Record<Elementary, Callable>;
}

/**
 * Defines a program as a `ModelKernel`. `strides` are the bytes from one pair of stages to the next, in its first and third address.
 * Without them it is scalar code for one stage, which reads the second of a pair by starting one number further on.
 */
export function emitProgram(
  { module, layout, elementary }: ProgramContext,
  exportAs: string,
  program: Program,
  strides?: readonly [number, number],
): void {
  const math = strides ? vector : scalar;
  const size = strides ? VECTOR : NUMBER;
  const cuts = cutsOf(program.map(({ args, targets }) => Math.sign(args.length) + targets.length));
  const lastUse = new Int32Array(program.length);
  program.forEach(({ args }, i) => args.forEach((arg) => (lastUse[arg] = i)));
  const handedOn = new Map<number, number>();
  cuts.slice(1).forEach((to, part) => {
    for (let i = cuts[part]; i < to; i++)
      if (program[i].args.length > 0 && lastUse[i] >= to) handedOn.set(i, handedOn.size * size);
  });
  const handedStart = module.reserve(MOST_PAIRS * handedOn.size * VECTOR);
  const [zero, one] = [0, 1].map((value) => math.constant(module, value));

  const compute = ({ op }: Instruction, args: Code[]): Code => {
    if (op === "select") return math.choose(math.equal(args[0], zero), args[2], args[1]);
    if (Object.hasOwn(elementary, op)) {
      const call = elementary[op as Elementary];
      return math === scalar ? vector.lane(call(...args.map(vector.splat)), 0) : call(...args);
    }
    const value = math[op as "add"](...(args as [Code, Code]));
    return isComparison(op) ? math.choose(value, one, zero) : value;
  };

  // Going on with the older operand first, and loading inputs last, keeps the fewest values in registers.
  const inOrderOfWork = ({ op, args }: Instruction): readonly number[] => {
    const rank = (arg: number): number => (program[arg].args.length === 0 ? Infinity : arg);
    return (op === "add" || op === "mul") && rank(args[1]) < rank(args[0])
      ? [args[1], args[0]]
      : args;
  };

  const read = ({ op, value }: Instruction, [states, timeValues]: readonly Local[]): Code => {
    if (op === "literal") return math.constant(module, value);
    if (op === "constant") return math.broadcast(FIXED, layout.constants + value * NUMBER);
    return math.load((op === "timeValue" ? timeValues : states).get, value * VECTOR);
  };

  defineInParts(module, { parameters: [I32, I32, I32, I32], exportAs }, cuts, (fn, from, to) => {
    const [states, timeValues, outputs, stages] = fn.parameters;
    const handed = fn.local(I32);
    const body: Code[] = [];
    const locals = new Map<number, Code>();
    // Inputs are loaded at each use: that costs no more than fetching a spilled register, and saves the spill.
    const valueOf = (i: number): Code =>
      program[i].args.length === 0
        ? read(program[i], fn.parameters)
        : (locals.get(i) ?? math.load(handed.get, handedStart + (handedOn.get(i) as number)));
    for (let i = from; i < to; i++) {
      const { args, targets } = program[i];
      if (args.length > 0) {
        locals.set(
          i,
          fn.share(math.type, compute(program[i], inOrderOfWork(program[i]).map(valueOf))),
        );
        if (handedOn.has(i))
          body.push(math.store(handed.get, handedStart + (handedOn.get(i) as number), valueOf(i)));
      }
      for (const target of targets) body.push(math.store(outputs.get, target * size, valueOf(i)));
    }
    if (!strides) return body;
    return [
      stages.set(half(plus(stages.get, int(1)))),
      until(
        int(0),
        [
          [stages, -1],
          [states, strides[0]],
          [timeValues, layout.timeBlock],
          [outputs, strides[1]],
          [handed, handedOn.size * VECTOR],
        ],
        body,
      ),
    ];
  });
}
