// Cuts long straight-line code into several functions, which are called in turn.
import { CPU_CODE } from "../../../tuning/cpu.js";
import type { Code } from "./encoding.js";
import type { FunctionBuilder } from "./function-builder.js";
import type { ModuleBuilder, Signature } from "./module-builder.js";

/** The statements from `first` up to, but without, `end`. */
export interface Part {
  readonly first: number;
  readonly end: number;
}

/** Cuts a list of statements, given the work of each. There is always at least one part. */
export function cutIntoParts(work: readonly number[]): Part[] {
  const parts: Part[] = [];
  let first = 0;
  let workSoFar = 0;
  for (let i = 0; i < work.length; i++) {
    if (workSoFar >= CPU_CODE.partWork) {
      parts.push({ first, end: i });
      first = i;
      workSoFar = 0;
    }
    workSoFar += work[i];
  }
  parts.push({ first, end: work.length });
  return parts;
}

/** Defines a function that passes its parameters to each of its parts. */
export function defineInParts(
  module: ModuleBuilder,
  signature: Signature,
  parts: readonly Part[],
  build: (fn: FunctionBuilder, part: Part) => Code,
): void {
  if (parts.length === 1) {
    module.define(signature, (fn) => build(fn, parts[0]));
    return;
  }
  const calls = parts.map((part, i) => {
    const name = `${signature.name}.part${i}`;
    return module.define({ name, parameters: signature.parameters }, (fn) => build(fn, part));
  });
  module.define(signature, (fn) => {
    const args = fn.parameters.map((parameter) => parameter.get);
    return calls.map((call) => call(...args));
  });
}
