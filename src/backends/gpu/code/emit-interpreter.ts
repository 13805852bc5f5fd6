// A model's program as a table and a WGSL loop that interprets it. That compiles at once, however
// long the program is.
import type { Instruction, Program } from "../../../model/expressions/program.js";
import { inputText, operationText } from "./emit-operation.js";
import { pairBits } from "./tables.js";
import { functionText, indented } from "./wgsl-text.js";

/** An instruction is a head and three operands. */
const INSTRUCTION_WORDS = 4;
/** The head has the operation's code in its low bits, and the destination above them. */
const DESTINATION_SHIFT = 8;
const CODE_MASK = (1 << DESTINATION_SHIFT) - 1;
/** The one operation that no program has: it passes a register to `setOutput`. */
const STORE = "store";

export interface ProgramTable {
  /** The operations that occur. An operation's code is its position here. */
  readonly operations: readonly { readonly op: string; readonly arity: number }[];
  readonly registers: number;
  words(constantAt: Uint32Array): number[];
}

/** Gives each value a register, and takes it back after the value's last use. */
function allocateRegisters(program: Program): { registerOf: Int32Array; registers: number } {
  const lastUse = Int32Array.from(program.keys());
  for (const [i, { args }] of program.entries()) for (const arg of args) lastUse[arg] = i;

  const registerOf = new Int32Array(program.length);
  const free: number[] = [];
  let registers = 0;
  for (const [i, { args }] of program.entries()) {
    for (const arg of new Set(args)) if (lastUse[arg] === i) free.push(registerOf[arg]);
    registerOf[i] = free.pop() ?? registers++;
    if (lastUse[i] === i) free.push(registerOf[i]);
  }
  return { registerOf, registers };
}

export function tableOf(program: Program): ProgramTable {
  const { registerOf, registers } = allocateRegisters(program);
  const arities = new Map([[STORE, 1]]);
  for (const { op, args } of program) arities.set(op, args.length);
  const names = [...arities.keys()];

  function operandsOf({ op, args, value }: Instruction, constantAt: Uint32Array): number[] {
    if (op === "literal") return pairBits(value);
    if (op === "constant") return [constantAt[value]];
    return args.length > 0 ? args.map((arg) => registerOf[arg]) : [value];
  }

  function encode(op: string, destination: number, [a, b = 0, c = 0]: number[]): number[] {
    return [names.indexOf(op) | (destination << DESTINATION_SHIFT), a, b, c];
  }

  return {
    operations: Array.from(arities, ([op, arity]) => ({ op, arity })),
    registers,
    words: (constantAt) =>
      program.flatMap((instruction, i) => [
        ...encode(instruction.op, registerOf[i], operandsOf(instruction, constantAt)),
        ...instruction.targets.flatMap((target) => encode(STORE, target, [registerOf[i]])),
      ]),
  };
}

/**
 * The loop that runs a table from word `first` to `end`. Its invocations never diverge. If it runs
 * by stage, each stage has registers of its own.
 */
export function interpreter(
  name: string,
  { operations }: ProgramTable,
  byStage: boolean,
  first: number,
  end: number,
): string {
  const placeOf = (register: string): string =>
    `WORK_REGISTERS + ${byStage ? `${register} * TEAM + rank` : register}`;
  const operand = (k: number): string => `workAt(${placeOf(`tables[at + ${k + 1}u]`)})`;

  function statementsOf(op: string, arity: number): string[] {
    if (op === STORE) return [`setOutput(destination, ${operand(0)});`, "continue;"];
    if (op === "literal") return ["value = coefficient(at + 1u, 0u);"];
    if (arity === 0) return [`value = ${inputText(op, "tables[at + 1u]")};`];
    const args = Array.from({ length: arity }, (_, k) => operand(k));
    return [`value = ${operationText(op, args)};`];
  }

  const cases = operations.flatMap(({ op, arity }, code) => [
    `case ${code}u: {`,
    ...indented(statementsOf(op, arity)),
    "}",
  ]);
  const turn = [
    "let head = tables[at];",
    `let destination = head >> ${DESTINATION_SHIFT}u;`,
    "var value: real;",
    `switch (head & ${CODE_MASK}u) {`,
    ...indented([...cases, "default: {}"]),
    "}",
    `setWorkAt(${placeOf("destination")}, value);`,
  ];
  return functionText(`${name}()`, [
    `for (var at = ${first}u; at < ${end}u; at += ${INSTRUCTION_WORDS}u) {`,
    ...indented(turn),
    "}",
  ]);
}
