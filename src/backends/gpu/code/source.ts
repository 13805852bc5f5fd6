// Puts each kernel together: the arithmetic, the constants, the hand-written shaders, and the
// model's code.
import { schemesKey, type Scheme } from "../../../method/scheme.js";
import type { SplitEquations } from "../../../model/system/split-equations.js";
import type { System } from "../../../model/system/system.js";
import { UNROLLING } from "../../../tuning/gpu.js";
import { constantsOf } from "./constants.js";
import { interpreter, tableOf, type ProgramTable } from "./emit-interpreter.js";
import { weightOf } from "./emit-operation.js";
import { unrolledRows, unrolledSolve } from "./emit-linear.js";
import { straightLine } from "./emit-straight-line.js";
import { layoutOf, type Layout } from "./layout.js";
import { prelude, type Form, type GpuPrecision } from "./prelude.js";
import { shaders } from "./shaders.generated.js";
import { buildTables, denseRegions, sparseRegions, type Regions, type Tables } from "./tables.js";

/** Besides the model, everything that the kernels' code depends on. */
export interface Variant {
  readonly precision: GpuPrecision;
  readonly form: Form;
  readonly pivoted: boolean;
  readonly schemes: readonly Scheme[];
}

/** The kernels, in the order in which a round runs them. */
export const KERNELS = ["output", "load", "predict", "linearise", "factor", "step"] as const;
export type Kernel = (typeof KERNELS)[number];

/** The model's programs that run on the GPU. */
const PROGRAM_NAMES = ["clock", "time", "rhs", "linearise"] as const;
type ProgramName = (typeof PROGRAM_NAMES)[number];

export interface Sources {
  readonly layout: Layout;
  readonly tables: Tables;
  /** The programs that run from a table. */
  readonly tabled: Partial<Record<ProgramName, ProgramTable>>;
  /** What every kernel begins with. */
  readonly common: string;
  /** The definition of `solve()`, with the teams and vectors that it works with. */
  readonly solve: string;
  readonly kernels: Readonly<Record<Kernel, string>>;
}

/** Whether code of this weight in f32 compiles soon enough as straight-line code. */
function canUnroll(weight: number, { precision, form }: Variant): boolean {
  const { mostWeight, pairWeight, guardWeight } = UNROLLING;
  if (precision === "f32") return weight <= mostWeight;
  return weight * pairWeight * (form === "guarded" ? guardWeight : 1) <= mostWeight;
}

function tabledPrograms(programs: SplitEquations, variant: Variant): Sources["tabled"] {
  const tabled: Sources["tabled"] = {};
  for (const name of PROGRAM_NAMES) {
    // In f32 the registers of a table could not hold the clock's pairs.
    if (name === "clock" && variant.precision === "f32") continue;
    const share = name === "linearise" ? 1 : UNROLLING.byStageWeight;
    if (canUnroll(share * weightOf(programs[name]), variant)) continue;
    tabled[name] = tableOf(programs[name]);
  }
  return tabled;
}

function layoutFor(system: System, variant: Variant, tabled: Sources["tabled"]): Layout {
  const { precision, pivoted, schemes } = variant;
  const registersOf = (name: ProgramName): number => tabled[name]?.registers ?? 0;
  return layoutOf({
    states: system.size,
    precision,
    pivoted,
    schemes,
    programs: system.programsWithRounding,
    jacobianEntries: system.jacobian.length,
    luEntries: pivoted ? 0 : system.elimination.column.length,
    stageRegisters: Math.max(registersOf("clock"), registersOf("time"), registersOf("rhs")),
    lineariseRegisters: registersOf("linearise"),
  });
}

const joined = (...parts: string[]): string => parts.join("\n");

function solveFor(system: System, variant: Variant): string {
  if (variant.pivoted) return shaders["linear/solve-dense"];
  const { elimination } = system;
  const weight = UNROLLING.solveEntryWeight * elimination.column.length;
  return canUnroll(weight, variant) ? unrolledSolve(elimination) : shaders["linear/solve-sparse"];
}

function factorFor(system: System, variant: Variant): string {
  if (variant.pivoted) return shaders["linear/lu-dense"];
  const { elimination } = system;
  const weight = UNROLLING.factorWeight * (elimination.column.length + elimination.left.length);
  const rows = canUnroll(weight, variant)
    ? unrolledRows(elimination)
    : shaders["linear/lu-sparse-rows"];
  return joined(shaders["linear/lu-sparse"], rows);
}

function kernelsOf(
  common: string,
  solve: string,
  factor: string,
  programCode: (name: ProgramName) => string,
): Sources["kernels"] {
  return {
    output: joined(common, shaders["step/history"], shaders["output/saved-values"]),
    load: joined(common, shaders["step/load"]),
    predict: joined(
      common,
      shaders["step/team"],
      shaders["step/history"],
      shaders["step/predict"],
      programCode("clock"),
      programCode("time"),
    ),
    linearise: joined(
      common,
      shaders["step/random-factors"],
      shaders["step/linearise"],
      programCode("linearise"),
    ),
    factor: joined(common, shaders["linear/pivots"], factor),
    step: joined(
      common,
      solve,
      shaders["step/norm"],
      shaders["step/sweep"],
      shaders["step/convergence"],
      shaders["step/random-factors"],
      shaders["step/commit"],
      shaders["step/estimate"],
      shaders["step/step"],
      programCode("rhs"),
    ),
  };
}

function generate(system: System, variant: Variant): Sources {
  const { precision, form, pivoted, schemes } = variant;
  const programs = system.programsWithRounding;
  const tabled = tabledPrograms(programs, variant);
  const layout = layoutFor(system, variant, tabled);

  const regions: Regions = pivoted
    ? denseRegions(system.size, system.jacobian)
    : sparseRegions(system.elimination);
  for (const [name, table] of Object.entries(tabled))
    regions[name] = table.words(layout.constantAt);
  const tables = buildTables(schemes, layout, regions);

  function programCode(name: ProgramName): string {
    const table = tabled[name];
    if (!table) return straightLine(name, programs[name], layout.constantAt);
    const first = tables.regions[name];
    return interpreter(name, table, name !== "linearise", first, first + regions[name].length);
  }

  const common = joined(
    prelude(precision, form),
    constantsOf(layout, tables),
    shaders.memory,
    shaders.commands,
    shaders["step/scheme"],
  );
  const solve = joined(
    shaders["step/team"],
    shaders["linear/working-vectors"],
    solveFor(system, variant),
  );
  const kernels = kernelsOf(common, solve, factorFor(system, variant), programCode);
  return { layout, tables, tabled, common, solve, kernels };
}

/** The WGSL and tables for a model in one variant. They are made once, and held by the model. */
export function sourcesOf(system: System, variant: Variant): Sources {
  const { precision, form, pivoted, schemes } = variant;
  const key = `gpu ${precision} ${form} ${pivoted} ${schemesKey(schemes)}`;
  return system.once(key, () => generate(system, variant));
}
