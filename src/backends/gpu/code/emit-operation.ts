// One instruction of a model's program as a WGSL expression, and what it costs. Both forms of a
// program use this: emit-straight-line.ts and emit-interpreter.ts.
//
// A kernel that calls a program defines `stateValue`, `timeValue` and `setOutput` for it, each with
// the suffix 4 if the program runs on four stages.
import { isComparison } from "../../../model/expressions/operations.js";
import type { Program } from "../../../model/expressions/program.js";
import { pairText } from "./wgsl-text.js";

/** The suffix of types and functions: "4" for four stages at a time, and "" for one. */
export type Lanes = "4" | "";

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

/** One real in every lane. */
export const inEachLane = (value: string, lanes: Lanes): string =>
  lanes ? `splat(${value})` : value;

export function literalText(value: number, lanes: Lanes): string {
  return inEachLane(`makeReal(${pairText(value)})`, lanes);
}

export function operationText(op: string, args: readonly string[], lanes: Lanes): string {
  const call = (name: string, ...values: string[]): string =>
    `${name}${lanes}(${values.join(", ")})`;
  if (BASIC_OPERATIONS.has(op)) return call(op, ...args);
  if (isComparison(op)) {
    const zeroOrOne = `select(${call("lane")}, ${call("lane", "1.0")}, ${call(op, ...args)})`;
    return call("toReal", zeroOrOne);
  }
  if (op === "select") {
    const [condition, ifTrue, ifFalse] = args;
    return call("pick", call("isZero", call("toLane", condition)), ifFalse, ifTrue);
  }
  if (op === "log10") return call("mul", call("rLog", ...args), literalText(Math.LOG10E, lanes));
  return call(`r${capitalised(op)}`, ...args);
}

/** `index` is a constant's first word, or the number of a state or time value. */
export function inputText(op: string, index: string, lanes: Lanes): string {
  if (op === "constant") return inEachLane(`stateReal(${index})`, lanes);
  if (op === "time") return "narrow4(clockTime())";
  if (op === "state") return `stateValue${lanes}(${index})`;
  return `timeValue${lanes}(${index})`;
}
