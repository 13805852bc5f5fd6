// A model's programs as C. They are the ones that the solver runs, so both sides hoist the same
// subexpressions.
import type { Operation } from "../../src/model/expressions/operations.js";
import type { Input, Instruction, Program } from "../../src/model/expressions/program.js";
import type { Model } from "../../src/model/spec.js";
import { systemOf, type System } from "../../src/model/system/system.js";

const call =
  (name: string) =>
  (...args: string[]): string =>
    `${name}(${args.join(", ")})`;
const infix =
  (operator: string) =>
  (a: string, b: string): string =>
    `${a} ${operator} ${b}`;

const OPERATIONS: Record<Operation, (...args: string[]) => string> = {
  add: infix("+"),
  sub: infix("-"),
  mul: infix("*"),
  div: infix("/"),
  less: infix("<"),
  lessEqual: infix("<="),
  equal: infix("=="),
  neg: (a) => `-${a}`,
  // fmin and fmax would be library calls, for the sake of their rule for NaN.
  min: (a, b) => `${a} < ${b} ? ${a} : ${b}`,
  max: (a, b) => `${a} > ${b} ? ${a} : ${b}`,
  select: (condition, a, b) => `${condition} != 0 ? ${a} : ${b}`,
  abs: call("fabs"),
  pow: call("pow"),
  log1p: call("log1p"),
  exp: call("exp"),
  log: call("log"),
  log10: call("log10"),
  sqrt: call("sqrt"),
  floor: call("floor"),
  sin: call("sin"),
  cos: call("cos"),
  tan: call("tan"),
  tanh: call("tanh"),
  atan: call("atan"),
};

const INPUTS: Record<Input["op"], (value: number) => string> = {
  literal: (value) => value.toExponential().replace("Infinity", "INFINITY").replace("NaN", "NAN"),
  parameter: (i) => `parameters[${i}]`,
  constant: (i) => `constants[${i}]`,
  timeValue: (i) => `time_values[${i}]`,
  state: (i) => `y[${i}]`,
  time: () => "t",
};

function expression({ op, args, value }: Instruction): string {
  return args.length > 0
    ? OPERATIONS[op as Operation](...args.map((arg) => `v${arg}`))
    : INPUTS[op as Input["op"]](value);
}

function cFunction(signature: string, program: Program, place: (target: number) => string): string {
  const lines = program.flatMap((instruction, i) => [
    `const double v${i} = ${expression(instruction)};`,
    ...instruction.targets.map((target) => `${place(target)} = v${i};`),
  ]);
  return [`static void ${signature} {`, ...lines.map((line) => `  ${line}`), "}"].join("\n");
}

/** The entries of I − γJ by columns, each as column × size + row. */
function pattern({ size, jacobian }: System): number[] {
  const diagonal = Array.from({ length: size }, (_, i) => i * size + i);
  const nonzero = jacobian.map(({ row, column }) => column * size + row);
  return [...new Set([...diagonal, ...nonzero])].sort((a, b) => a - b);
}

/** Where each entry of the Jacobian lies among those. */
export function jacobianPlaces(system: System): number[] {
  const position = new Map(pattern(system).map((entry, i) => [entry, i]));
  return system.jacobian.map(
    ({ row, column }) => position.get(column * system.size + row) as number,
  );
}

/** The text of model.h. */
export function modelCode(model: Model): string {
  const system = systemOf(model);
  if (system.functions)
    throw new TypeError("A peer needs a model made of expressions, not a JavaScript function.");
  const { size, programs } = system;
  const parameterCount = model.parameters.length + system.guarded.modes.length;
  const entries = pattern(system);
  const places = jacobianPlaces(system);
  const { constant, timeValue } = INPUTS;
  const { ofMember, ofPiece } = programs.constants;
  const fromStates = "(const double *restrict y, double *restrict out)";
  const functions = [
    cFunction("model_member(const double *parameters)", ofMember, constant),
    cFunction("model_piece(const double *parameters, double t)", ofPiece, constant),
    cFunction("model_clock(double t)", programs.clock, timeValue),
    cFunction("model_time(double t)", programs.time, timeValue),
    cFunction(`model_rhs${fromStates}`, programs.rhs, (i) => `out[${i}]`),
    cFunction(`model_jacobian${fromStates}`, programs.linearise, (i) => `out[${places[i]}]`),
  ];
  return `#include <math.h>

enum { SIZE = ${size}, PARAMETERS = ${parameterCount}, ENTRIES = ${entries.length} };
enum { TIME_VALUES = ${programs.timeValues} };

/* The entries of I - gamma J, by columns. Each is column * SIZE + row. */
static const long PATTERN[ENTRIES] = { ${entries.join(", ")} };

/* One spare element each, because C has no empty arrays. */
static double constants[${programs.constants.count} + 1];
static double time_values[TIME_VALUES + 1];

${functions.join("\n\n")}
`;
}
