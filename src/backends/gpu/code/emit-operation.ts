// One instruction of a model's program as a WGSL expression, and what it costs. Both forms of a
// program use this: emit-straight-line.ts and emit-interpreter.ts.
//
// A kernel that calls a program defines `stateValue`, `timeValue` and `setOutput` for it.
import { isComparison } from "../../../model/expressions/operations.js";
import type { Program } from "../../../model/expressions/program.js";
import { pairText } from "./wgsl-text.js";

/** The prelude has these under their own names. Any other `name` is `rName` there. */
const BASIC_OPERATIONS = new Set<string>(["add", "sub", "mul", "div", "neg"]);

/** About how many machine operations an instruction takes in f32, where that is not one. */
const WEIGHTS: Readonly<Record<string, number>> = {
  literal: 0,
  div: 4,
  sqrt: 6,
  exp: 20,
  log: 30,
  log10: 30,
  log1p: 50,
  sin: 30,
  cos: 30,
  tan: 50,
  tanh: 40,
  atan: 40,
  pow: 90,
};

export function weightOf(program: Program): number {
  return program.reduce((sum, { op, targets }) => sum + (WEIGHTS[op] ?? 1) + targets.length, 0);
}

export const capitalised = (name: string): string => name[0].toUpperCase() + name.slice(1);

export function literalText(value: number): string {
  return `makeReal(${pairText(value)})`;
}

export function operationText(op: string, args: readonly string[]): string {
  const call = (name: string): string => `${name}(${args.join(", ")})`;
  if (BASIC_OPERATIONS.has(op)) return call(op);
  if (isComparison(op)) return `toReal(select(0.0, 1.0, ${call(op)}))`;
  if (op === "select") {
    const [condition, ifTrue, ifFalse] = args;
    return `pick(isZero(toF32(${condition})), ${ifFalse}, ${ifTrue})`;
  }
  if (op === "log10") return `mul(${call("rLog")}, ${literalText(Math.LOG10E)})`;
  return call(`r${capitalised(op)}`);
}

/** `index` is a constant's first word, or the number of a state or time value. */
export function inputText(op: string, index: string): string {
  if (op === "constant") return `constantAt(${index})`;
  if (op === "time") return "narrow(clockTime())";
  if (op === "state") return `stateValue(${index})`;
  return `timeValue(${index})`;
}
