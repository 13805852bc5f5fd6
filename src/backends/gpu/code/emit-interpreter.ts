// A model's program as a table and a WGSL loop that interprets it. That compiles at once, however
// long the program is, and the hands of a crew can share it.
import type { Program } from "../../../model/expressions/program.js";
import { inputText, operationText } from "./emit-operation.js";
import { startsOf } from "./levels.js";
import { IN_HAND, programPlanOf } from "./program-plan.js";
import { pairBits, type Regions } from "./tables.js";
import { constantName, functionText, indented } from "./wgsl-text.js";

/**
 * An instruction is a head, two registers, and a detail: a third register, the index of an input
 * or an output, or the place of a literal.
 */
const INSTRUCTION_WORDS = 4;
/** The head has the operation's code in its low bits, and the destination above them. */
const DESTINATION_SHIFT = 8;
const CODE_MASK = (1 << DESTINATION_SHIFT) - 1;
/** The one operation that no program has: it passes the value in hand to `setOutput`. */
const STORE = "store";

export interface ProgramTable {
  readonly registers: number;
  /** The loop. */
  readonly code: string;
  /** Its words, given the first word of each constant in a slot. */
  regions(constantAt: Uint32Array): Regions;
}

/** The loop for a program. An operation's code is its position in `arities`. */
function interpreter(name: string, arities: Map<string, number>, levels: number): string {
  const table = (region: string): string => `TABLE_${constantName(name + region)}`;

  function statementOf(op: string, arity: number): string {
    if (op === STORE) return "setOutput(detail, value);";
    if (op === "literal") return `value = coefficient(${table("Literals")} + detail, 0u);`;
    if (arity === 0) return `value = ${inputText(op, "detail")};`;
    return `value = ${operationText(op, ["a", "b", "operand(detail, value)"].slice(0, arity))};`;
  }

  const cases = [...arities].map(([op, arity], n) => `case ${n}u: { ${statementOf(op, arity)} }`);
  const turn = [
    `let at = ${table("Instructions")} + n * ${INSTRUCTION_WORDS}u;`,
    "let head = tables[at];",
    "let detail = tables[at + 3u];",
    "let a = operand(tables[at + 1u], value);",
    "let b = operand(tables[at + 2u], value);",
    `switch (head & ${CODE_MASK}u) {`,
    ...indented([...cases, "default: {}"]),
    "}",
    `keep(head >> ${DESTINATION_SHIFT}u, value);`,
  ];
  const level = [
    `let share = shareOf(${table("Shares")}, level, busy);`,
    "for (var n = share.first; n < share.end; n++) {",
    ...indented(turn),
    "}",
    "endLevel();",
  ];
  return functionText(`${name}(busy: bool)`, [
    "var value = real();",
    `for (var level = 0u; level < ${levels}u; level++) {`,
    ...indented(level),
    "}",
  ]);
}

export function tableOf(name: string, program: Program, hands: number): ProgramTable {
  const plan = programPlanOf(program, hands);
  const arities = new Map([[STORE, 0]]);
  for (const { op, args } of program) arities.set(op, args.length);
  const operations = [...arities.keys()];

  function regions(constantAt: Uint32Array): Regions {
    const literals: number[] = [];

    function detailOf(i: number): number {
      const { op, value } = program[i];
      if (op === "constant") return constantAt[value];
      if (op !== "literal") return value;
      const place = literals.length;
      literals.push(...pairBits(value));
      return place;
    }

    /** The instruction, and a store for each of its targets. */
    function encode(i: number): number[][] {
      const { op, targets } = program[i];
      const head = operations.indexOf(op) | (plan.destinationOf(i) << DESTINATION_SHIFT);
      const [a = IN_HAND, b = IN_HAND, detail = detailOf(i)] = plan.operandsOf(i);
      const storeHead = operations.indexOf(STORE) | (IN_HAND << DESTINATION_SHIFT);
      const stores = targets.map((target) => [storeHead, IN_HAND, IN_HAND, target]);
      return [[head, a, b, detail], ...stores];
    }

    const shares = plan.shares.map((share) => share.flatMap(encode));
    return {
      [`${name}Instructions`]: shares.flat(2),
      [`${name}Shares`]: startsOf(shares),
      [`${name}Literals`]: literals,
    };
  }

  const code = interpreter(name, arities, plan.shares.length / hands);
  return { registers: plan.registers, code, regions };
}
