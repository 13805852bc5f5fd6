// What compiling for the CPU gives, and how a thread instantiates it.
import type { Pattern } from "../../model/system/elimination.js";
import type { System } from "../../model/system/system.js";
import type { Phases } from "./kernels/emit-attempt.js";
import type { Layout } from "./kernels/layout.js";
import { kernelsCalling } from "./kernels/user-functions.js";
import { denseSolver } from "./linear/lu-dense.js";
import { PAGE_BYTES } from "./wasm/codes.js";

/** A model, compiled. It serves every list of schemes. */
export interface CompiledModel {
  readonly layout: Layout;
  /** The memory that it needs: the layout's regions, and then the modules' own constants. */
  readonly bytes: number;
  readonly constantCount: number;
  /** The states whose polynomial the controller looks at after each attempt. */
  readonly watched: Uint32Array;
  /** Exports the model's kernels and its sparse LU. */
  readonly model: WebAssembly.Module;
  /** The Jacobian's entries; none for a model that is a function, whose Jacobian is dense. */
  readonly pattern: Pattern | undefined;
}

/** A model and its schemes, compiled. It can be sent to a worker. */
export interface CpuProgram extends CompiledModel {
  /** Imports what `model` exports, and exports the phases of each scheme. */
  readonly method: WebAssembly.Module;
  /** The address of each scheme's points. */
  readonly points: readonly number[];
}

/** What JavaScript does in place of the model's module. */
export interface StandIns {
  /** Whether the dense LU with row exchanges replaces the sparse one. */
  readonly pivoted: boolean;
  readonly functions: System["functions"];
}

/** Instantiates the model's module, in a new memory. */
export function instantiateModel({ model, bytes }: CompiledModel): {
  memory: WebAssembly.Memory;
  exports: WebAssembly.Exports;
} {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  const imports = { env: { memory }, Math: Math as unknown as WebAssembly.ModuleImports };
  return { memory, exports: new WebAssembly.Instance(model, imports).exports };
}

/** Gives a new memory for one member, and the phases of each scheme, which work on it. */
export function instantiate(
  program: CpuProgram,
  { pivoted, functions }: StandIns,
): { numbers: Float64Array; phases: Phases[] } {
  const { layout, constantCount, pattern } = program;
  const { memory, exports } = instantiateModel(program);
  const numbers = new Float64Array(memory.buffer);
  const model = { ...exports };
  if (functions) Object.assign(model, kernelsCalling(functions, numbers, layout, constantCount));
  if (pivoted) Object.assign(model, denseSolver(numbers, layout, pattern));
  const method = new WebAssembly.Instance(program.method, { env: { memory }, model }).exports;
  const phases = program.points.map((_, index) => ({
    open: method[`open${index}`] as Phases["open"],
    sweep: method[`sweep${index}`] as Phases["sweep"],
    close: method[`close${index}`] as Phases["close"],
  }));
  return { numbers, phases };
}
