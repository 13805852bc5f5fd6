// Groups the lines of a model's program into statements: short expressions, each of which is
// stored. An engine loads all that an expression reads before it computes any of it. So a long sum,
// left whole, would pass through the stack term by term.
import type { Instruction, Program } from "../../../model/expressions/program.js";
import { CPU_CODE } from "../../../tuning/cpu.js";

export interface Statement {
  /** The line of the program that it ends with. */
  readonly line: number;
  /** The lines that it reads: inputs, and the ends of earlier statements. */
  readonly reads: readonly number[];
  /** Its operations and stores. */
  readonly work: number;
  /** Whether a later statement reads it. */
  readonly isCarried: boolean;
}

export function isInput({ args }: Instruction): boolean {
  return args.length === 0;
}

function countUses(program: Program): Int32Array {
  const uses = new Int32Array(program.length);
  for (const { args } of program) for (const arg of args) uses[arg]++;
  return uses;
}

/** A statement ends at an output, at a value that is used twice, and where it is long enough. */
export function statementsOf(program: Program): Statement[] {
  const uses = countUses(program);
  const statements: Statement[] = [];
  const unfinished = new Array<Statement | undefined>(program.length).fill(undefined);
  program.forEach((instruction, line) => {
    const { args, targets } = instruction;
    if (isInput(instruction)) {
      const work = targets.length;
      if (work > 0) statements.push({ line, reads: [line], work, isCarried: false });
      return;
    }
    const reads: number[] = [];
    let work = 1 + targets.length;
    for (const arg of args) {
      reads.push(...(unfinished[arg]?.reads ?? [arg]));
      work += unfinished[arg]?.work ?? 0;
    }
    const statement = { line, reads, work, isCarried: uses[line] > 0 };
    const isFull = Math.max(reads.length, work) >= CPU_CODE.statementLength;
    if (isFull || targets.length > 0 || uses[line] > 1) statements.push(statement);
    else unfinished[line] = statement;
  });
  return statements;
}
