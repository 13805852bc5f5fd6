// A model's programs as WGSL, in one of two forms: straight-line code, which runs fastest, or a table and a loop that
// interprets it, which compiles at once however long the program is. A kernel that calls one defines `stateValue`,
// `timeValue` and `setOutput` for it, each with the suffix 4 if it runs on four stages.
import { isComparison } from "../../../model/expressions/operations.js";
import type { Instruction, Program } from "../../../model/expressions/program.js";
import { pairBits } from "./tables.js";

/** "4" for four stages at a time, and "" for one. */
export type Lanes = "4" | "";

const PLAIN = new Set<string>(["add", "sub", "mul", "div", "neg"]);
const capital = (name: string): string => name[0].toUpperCase() + name.slice(1);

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

function operation(op: string, args: readonly string[], n: Lanes): string {
  if (PLAIN.has(op)) return `${op}${n}(${args.join(", ")})`;
  if (isComparison(op))
    return `toReal${n}(select(lane${n}(), lane${n}(1.0), ${op}${n}(${args.join(", ")})))`;
  if (op === "select")
    return `pick${n}(isZero${n}(toLane${n}(${args[0]})), ${args[2]}, ${args[1]})`;
  if (op === "log10")
    return `mul${n}(rLog${n}(${args[0]}), ${spread(`makeReal(${pairText(Math.LOG10E)})`, n)})`;
  return `r${capital(op)}${n}(${args.join(", ")})`;
}

function pairText(value: number): string {
  return [Math.fround(value), Math.fround(value - Math.fround(value))]
    .map((part) => `${part.toExponential()}f`)
    .join(", ");
}

const spread = (value: string, n: Lanes): string => (n ? `splat(${value})` : value);

/** `index` is a constant's first word, or the number of a state or time value. */
function input(op: string, index: string, n: Lanes): string {
  if (op === "constant") return spread(`stateReal(${index})`, n);
  return op === "time"
    ? "narrow4(clockTime())"
    : `${op === "state" ? "stateValue" : "timeValue"}${n}(${index})`;
}

export function straightLine(
  name: string,
  program: Program,
  n: Lanes,
  constantAt: Uint32Array,
): string {
  const narrow = (i: number): string => (program[i].wide ? `narrow4(v${i})` : `v${i}`);
  const wide = (i: number): string => {
    const { op, value, wide: already } = program[i];
    return already
      ? `v${i}`
      : `splatWide(${op === "literal" ? `wide(${pairText(value)})` : `stateWide(${constantAt[value]}u)`})`;
  };
  const expression = (instruction: Instruction): string => {
    const { op, args, value } = instruction;
    if (op === "time") return "clockTime()";
    if (op === "literal") return spread(`makeReal(${pairText(value)})`, n);
    if (args.length === 0) return input(op, `${op === "constant" ? constantAt[value] : value}u`, n);
    return args.some((arg) => program[arg].wide)
      ? `wide${capital(op)}4(${args.map(wide).join(", ")})`
      : operation(op, args.map(narrow), n);
  };
  const lines = program.flatMap((instruction, i) => [
    `let v${i} = ${expression(instruction)};`,
    ...instruction.targets.map((target) => `setOutput${n}(${target}u, ${narrow(i)});`),
  ]);
  return `fn ${name}() {\n${lines.join("\n")}\n}\n`;
}

export interface ProgramTable {
  /** The operations that occur; an instruction names one by its position here. */
  readonly operations: readonly string[];
  readonly arities: readonly number[];
  readonly registers: number;
  /** Four words an instruction: the operation with the destination above its low byte, then three operands. */
  words(constantAt: Uint32Array): number[];
}

/** Gives each value a register, and takes it back after the value's last use. */
export function tableOf(program: Program): ProgramTable {
  const lastUse = Int32Array.from(program.keys());
  program.forEach(({ args }, i) => args.forEach((arg) => (lastUse[arg] = i)));
  const registerOf = new Int32Array(program.length);
  const free: number[] = [];
  let registers = 0;
  program.forEach(({ args }, i) => {
    for (const arg of new Set(args)) if (lastUse[arg] === i) free.push(registerOf[arg]);
    registerOf[i] = free.pop() ?? registers++;
    if (lastUse[i] === i) free.push(registerOf[i]);
  });
  const arityOf = new Map<string, number>([
    ["store", 1],
    ...program.map(({ op, args }) => [op, args.length] as const),
  ]);
  const operations = [...arityOf.keys()];
  const words = (constantAt: Uint32Array): number[] =>
    program.flatMap(({ op, args, value, targets }, i) => {
      const operands =
        op === "literal"
          ? pairBits([value])
          : args.length > 0
            ? args.map((arg) => registerOf[arg])
            : [op === "constant" ? constantAt[value] : value];
      const stores = targets.flatMap((target) => [target << 8, registerOf[i], 0, 0]);
      return [
        operations.indexOf(op) | (registerOf[i] << 8),
        operands[0],
        operands[1] ?? 0,
        operands[2] ?? 0,
        ...stores,
      ];
    });
  return { operations, arities: [...arityOf.values()], registers, words };
}

/** The loop that runs the table from word `first` to `end`. Every invocation takes the same branch of it. */
export function interpreter(
  name: string,
  { operations, arities }: ProgramTable,
  n: Lanes,
  first: number,
  end: number,
): string {
  const [read, write] = n
    ? ["stagesAt(STAGES_REGISTERS + ", "setStagesAt(STAGES_REGISTERS + "]
    : ["scalarAt(SCALARS_REGISTERS + ", "setScalarAt(SCALARS_REGISTERS + "];
  const operand = (k: number): string => `${read}tables[at + ${k + 1}u])`;
  const cases = operations.map((op, code) => {
    if (op === "store") return `case 0u: { setOutput${n}(head >> 8u, ${operand(0)}); continue; }`;
    if (op === "literal")
      return `case ${code}u: { value = ${spread("coefficient(at + 1u, 0u)", n)}; }`;
    const args = Array.from({ length: arities[code] }, (_, k) => operand(k));
    return `case ${code}u: { value = ${args.length > 0 ? operation(op, args, n) : input(op, "tables[at + 1u]", n)}; }`;
  });
  return `fn ${name}() {
for (var at = ${first}u; at < ${end}u; at += 4u) {
let head = tables[at];
var value: real${n};
switch (head & 0xffu) {
${cases.join("\n")}
default: {}
}
${write}(head >> 8u), value);
}
}
`;
}
