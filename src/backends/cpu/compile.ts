import { schemesKey, type Scheme } from "../../method/scheme.js";
import type { System } from "../../model/system/system.js";
import { ModuleBuilder } from "./wasm/assembler.js";
import type { CpuProgram } from "./batch.js";
import { defineElementary } from "./kernels/elementary.js";
import { emitAttempt, importModel } from "./kernels/emit-attempt.js";
import { emitProgram } from "./kernels/emit-program.js";
import { VECTOR, layoutOf, type Layout } from "./layout.js";
import type { SparseLu } from "./linear/lu.js";
import { tabledLu } from "./linear/lu-tabled.js";
import { unrolledLu } from "./linear/lu-unrolled.js";

/** A sparse LU with more entries than this runs from its tables: as straight-line code it would outgrow the caches of instructions. */
const MOST_UNROLLED_ENTRIES = 1200;

type ModelPart = Pick<CpuProgram, "layout" | "model" | "bytes" | "pattern" | "constants">;

function formFor({ elimination }: System): SparseLu {
  return elimination.column.length <= MOST_UNROLLED_ENTRIES ? unrolledLu : tabledLu;
}

/** The memory of one member. */
export function cpuLayout(system: System, form?: SparseLu): Layout {
  const { programs, size, jacobian, functions } = system;
  return layoutOf({
    states: size,
    constants: programs.constants.count,
    timeValues: programs.timeValues,
    jacobianEntries: functions ? size * size : jacobian.length,
    luBytes: functions ? 0 : (form ?? formFor(system)).bytes(system.elimination),
  });
}

/** The model's own kernels, and its sparse LU in the form that suits its size unless one is given. */
export async function compileModel(system: System, form?: SparseLu): Promise<ModelPart> {
  const { programs, jacobian, functions } = system;
  const layout = cpuLayout(system, form);
  const module = new ModuleBuilder(layout.end);
  const context = { module, layout, elementary: defineElementary(module) };
  emitProgram(context, "clock", programs.clock, [VECTOR, layout.timeBlock]);
  emitProgram(context, "time", programs.time, [0, layout.timeBlock]);
  emitProgram(context, "rhs", programs.rhs, [layout.block, layout.block]);
  emitProgram(context, "linearise", programs.linearise);
  if (!functions) (form ?? formFor(system)).emit(module, layout, system.elimination);
  const pattern = functions ? undefined : jacobian.map(({ row, column }) => ({ row, column }));
  return {
    layout,
    constants: programs.constants.count,
    pattern,
    model: await module.compile(),
    bytes: module.poolEnd,
  };
}

/** The WebAssembly for a model and a list of schemes. The model keeps it. `pause` lets other tasks in between the parts. */
export function compileCpu(
  system: System,
  schemes: readonly Scheme[],
  pause = async (): Promise<void> => {},
): Promise<CpuProgram> {
  return system.once(`cpu ${schemesKey(schemes)}`, async () => {
    const model = await system.once("cpu", () => compileModel(system));
    const module = new ModuleBuilder(model.bytes);
    const calls = importModel(module);
    const points = schemes.map((scheme) => module.table(scheme.points));
    for (const scheme of schemes) {
      emitAttempt(module, model.layout, calls, scheme);
      await pause();
    }
    return { ...model, points, method: await module.compile(), bytes: module.poolEnd };
  });
}
