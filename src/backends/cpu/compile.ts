// Generates the CPU back end's two WebAssembly modules: the model's, and the method's.
import { schemesKey, type Scheme } from "../../method/scheme.js";
import type { System } from "../../model/system/system.js";
import { CPU_LU } from "../../tuning/cpu.js";
import { defineElementary } from "./kernels/elementary.js";
import { emitAttempt, importModel } from "./kernels/emit-attempt.js";
import { emitProgram } from "./kernels/emit-program.js";
import { layoutOf, type Layout } from "./kernels/layout.js";
import { VECTOR } from "./kernels/sizes.js";
import { tabledLu } from "./linear/lu-tabled.js";
import { unrolledLu } from "./linear/lu-unrolled.js";
import type { SparseLu } from "./linear/lu.js";
import type { CompiledModel, CpuProgram } from "./program.js";
import { ModuleBuilder } from "./wasm/module-builder.js";

/** The form that suits the model's size. A model that is a function has no sparse LU. */
function sparseLuFor(system: System): SparseLu | undefined {
  if (system.functions) return undefined;
  const entries = system.elimination.column.length;
  return entries <= CPU_LU.mostUnrolledEntries ? unrolledLu : tabledLu;
}

function layoutWith(system: System, lu: SparseLu | undefined): Layout {
  const { programs, size, jacobian, functions } = system;
  return layoutOf({
    states: size,
    constants: programs.constants.count,
    timeValues: programs.timeValues,
    jacobianEntries: functions ? size * size : jacobian.length,
    luBytes: lu?.bytes(system.elimination) ?? 0,
    packsSides: lu?.packsSides ?? false,
  });
}

/** The memory of one member. */
export function cpuLayout(system: System): Layout {
  return layoutWith(system, sparseLuFor(system));
}

/** The model's own kernels, and its sparse LU. */
export async function compileModel(
  system: System,
  lu = sparseLuFor(system),
): Promise<CompiledModel> {
  const { programs, jacobian, functions } = system;
  const layout = layoutWith(system, lu);
  const { block, timeBlock } = layout;
  const module = new ModuleBuilder(layout.end);
  const context = { module, layout, elementary: defineElementary(module) };
  emitProgram(context, "clock", programs.clock, { inputs: VECTOR, outputs: timeBlock });
  emitProgram(context, "time", programs.time, { inputs: 0, outputs: timeBlock });
  emitProgram(context, "rhs", programs.rhs, { inputs: block, outputs: block });
  emitProgram(context, "linearise", programs.linearise);
  lu?.emit(module, layout, system.elimination);
  return {
    layout,
    bytes: module.poolEnd,
    constantCount: programs.constants.count,
    watched: system.borders.states,
    pattern: functions ? undefined : jacobian.map(({ row, column }) => ({ row, column })),
    model: await module.compile(),
  };
}

/**
 * The WebAssembly for a model and a list of schemes, which the model caches. `pause` is awaited
 * after each scheme, to let other tasks in.
 */
export function compileCpu(
  system: System,
  schemes: readonly Scheme[],
  pause = async (): Promise<void> => {},
): Promise<CpuProgram> {
  return system.once(`cpu ${schemesKey(schemes)}`, async () => {
    const model = await system.once("cpu", () => compileModel(system));
    const module = new ModuleBuilder(model.bytes);
    const modelCalls = importModel(module);
    const points = schemes.map((scheme) => module.table(scheme.points));
    for (const scheme of schemes) {
      emitAttempt({ module, layout: model.layout, scheme }, modelCalls);
      await pause();
    }
    return { ...model, points, method: await module.compile(), bytes: module.poolEnd };
  });
}
