// A model's program as straight-line WGSL, which runs fastest. Instruction i gives the value vi.
import type { Instruction, Program } from "../../../model/expressions/program.js";
import { UNROLLING } from "../../../tuning/gpu.js";
import { capitalised, inputText, literalText, operationText } from "./emit-operation.js";
import { partsOf } from "./program-parts.js";
import { FIRST_HAND_ALONE, functionText, indented, pairText } from "./wgsl-text.js";

function linesOf(program: Program, constantAt: Uint32Array): string[] {
  const isWide = (i: number): boolean => program[i].wide;
  const asReal = (i: number): string => (isWide(i) ? `narrow(v${i})` : `v${i}`);

  /** Only time, and what is computed from it, is wide. Its other operands are read again whole. */
  function asWide(i: number): string {
    const { op, value } = program[i];
    if (isWide(i)) return `v${i}`;
    if (op === "literal") return `wide(${pairText(value)})`;
    return `wideConstantAt(${constantAt[value]}u)`;
  }

  function expression({ op, args, value }: Instruction): string {
    if (op === "time") return "clockTime()";
    if (op === "literal") return literalText(value);
    if (op === "constant") return inputText(op, `${constantAt[value]}u`);
    if (args.length === 0) return inputText(op, `${value}u`);
    if (args.some(isWide)) return `wide${capitalised(op)}(${args.map(asWide).join(", ")})`;
    return operationText(op, args.map(asReal));
  }

  return program.flatMap((instruction, i) => [
    `let v${i} = ${expression(instruction)};`,
    ...instruction.targets.map((target) => `setOutput(${target}u, ${asReal(i)});`),
  ]);
}

/** `constantAt` gives the first word of each constant in a slot. */
export function straightLine(name: string, program: Program, constantAt: Uint32Array): string {
  const parts = partsOf(program, UNROLLING.partLength).map((part) => linesOf(part, constantAt));
  const signature = `${name}(busy: bool)`;
  if (parts.length <= 1) return functionText(signature, [FIRST_HAND_ALONE, ...parts.flat()]);
  // Each condition is true, but the compiler cannot know. So it cannot share values between parts.
  const blocks = parts.map((lines, n) => [
    `if (opaqueZero != ${n + 1}u) {`,
    ...indented(lines),
    "}",
  ]);
  return functionText(signature, [FIRST_HAND_ALONE, ...blocks.flat()]);
}
