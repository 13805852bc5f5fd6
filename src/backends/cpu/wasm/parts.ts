import type { Code, FunctionBuilder, ModuleBuilder, Signature } from "./assembler.js";

/**
 * Long code is cut into parts of this much work. An engine's time to optimise a function grows faster than its length,
 * and a part that is run for several pairs of stages should fit in the processor's cache of instructions.
 */
const PART_WORK = 1000;

/** The first statement of each part, given the work of each statement, and then their number. */
export function cutsOf(work: readonly number[]): number[] {
  const cuts = [0];
  let sum = 0;
  work.forEach((amount, i) => {
    if (sum >= PART_WORK) [sum] = [0, cuts.push(i)];
    sum += amount;
  });
  return [...cuts, work.length];
}

/** Defines a function from many statements, as calls to parts that take the same parameters. */
export function defineInParts(
  module: ModuleBuilder,
  signature: Signature,
  cuts: readonly number[],
  build: (fn: FunctionBuilder, from: number, to: number) => Code,
): void {
  const whole = cuts.length === 2;
  const parts = cuts
    .slice(1)
    .map((to, i) =>
      module.define(whole ? signature : { parameters: signature.parameters }, (fn) =>
        build(fn, cuts[i], to),
      ),
    );
  if (!whole)
    module.define(signature, (_, ...parameters) =>
      parts.map((part) => part(...parameters.map((parameter) => parameter.get))),
    );
}
