import type { Instruction, Program } from "../../../model/expressions/program.js";

/** The program that stores what instructions `first` up to `end` store, and nothing else. */
function partOf(program: Program, first: number, end: number): Program {
  const isNeeded = new Uint8Array(end);
  for (let i = end - 1; i >= 0; i--) {
    if (i >= first && program[i].targets.length > 0) isNeeded[i] = 1;
    if (isNeeded[i]) for (const arg of program[i].args) isNeeded[arg] = 1;
  }
  const part: Instruction[] = [];
  const placeOf = new Int32Array(end);
  for (let i = 0; i < end; i++) {
    if (!isNeeded[i]) continue;
    const { args, targets } = program[i];
    placeOf[i] = part.length;
    part.push({
      ...program[i],
      args: args.map((arg) => placeOf[arg]),
      targets: i >= first ? targets : [],
    });
  }
  return part;
}

/**
 * Cuts a program into parts that share no values, each with the outputs of at most `length` of its
 * instructions. A part computes again what it needs of those before it. That costs less than a
 * spill to memory, which is what a compiler does once its registers run out.
 */
export function partsOf(program: Program, length: number): Program[] {
  const count = Math.ceil(program.length / length);
  const boundary = (n: number): number => Math.round((n * program.length) / count);
  return Array.from({ length: count }, (_, n) => partOf(program, boundary(n), boundary(n + 1)));
}
