import { compile, type Compiled } from "./compile/compile.js";
import { findTools } from "./compile/tools.js";
import { kernelsOf, type Subject } from "./product.js";

/** By name, in the order of a round. */
export type CompiledKernels = ReadonlyMap<string, Compiled>;

export async function compileKernels(subject: Subject): Promise<CompiledKernels> {
  const tools = findTools();
  const compiled = new Map<string, Compiled>();
  for (const [name, wgsl] of kernelsOf(subject)) compiled.set(name, await compile(wgsl, tools));
  return compiled;
}
