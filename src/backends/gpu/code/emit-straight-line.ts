// A model's program as straight-line WGSL, which runs fastest. Instruction i gives the value vi.
import type { Instruction, Program } from "../../../model/expressions/program.js";
import {
  capitalised,
  inputText,
  literalText,
  operationText,
  type Lanes,
} from "./emit-operation.js";
import { functionText, pairText } from "./wgsl-text.js";

/** `constantAt` gives the first word of each constant in a slot. */
export function straightLine(
  name: string,
  program: Program,
  lanes: Lanes,
  constantAt: Uint32Array,
): string {
  const isWide = (i: number): boolean => program[i].wide;
  const asReal = (i: number): string => (isWide(i) ? `narrow4(v${i})` : `v${i}`);

  /** Only time, and what is computed from it, is wide. Its other operands are read again whole. */
  function asWide(i: number): string {
    const { op, value } = program[i];
    if (isWide(i)) return `v${i}`;
    if (op === "literal") return `splatWide(wide(${pairText(value)}))`;
    return `splatWide(stateWide(${constantAt[value]}u))`;
  }

  function expression({ op, args, value }: Instruction): string {
    if (op === "time") return "clockTime()";
    if (op === "literal") return literalText(value, lanes);
    if (op === "constant") return inputText(op, `${constantAt[value]}u`, lanes);
    if (args.length === 0) return inputText(op, `${value}u`, lanes);
    if (args.some(isWide)) return `wide${capitalised(op)}4(${args.map(asWide).join(", ")})`;
    return operationText(op, args.map(asReal), lanes);
  }

  const lines = program.flatMap((instruction, i) => [
    `let v${i} = ${expression(instruction)};`,
    ...instruction.targets.map((target) => `setOutput${lanes}(${target}u, ${asReal(i)});`),
  ]);
  return functionText(`${name}()`, lines);
}
