// Puts each kernel together: the arithmetic, the constants, the hand-written shaders, and the
// model's code.
import { schemesKey, type Scheme } from "../../../method/scheme.js";
import type { Elimination } from "../../../model/system/elimination.js";
import type { SplitEquations } from "../../../model/system/split-equations.js";
import type { System } from "../../../model/system/system.js";
import { UNROLLING } from "../../../tuning/gpu.js";
import { constantsOf } from "./constants.js";
import { interpreter, tableOf, type ProgramTable } from "./emit-interpreter.js";
import { weightOf } from "./emit-operation.js";
import { unrolledSolve } from "./emit-solve.js";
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

/** The model's programs that run on the GPU, and the lanes of each. */
const PROGRAM_LANES = { clock: "4", time: "4", rhs: "4", linearise: "" } as const;
export type ProgramName = keyof typeof PROGRAM_LANES;
const PROGRAM_NAMES = Object.keys(PROGRAM_LANES) as ProgramName[];

export interface Sources {
  readonly layout: Layout;
  readonly tables: Tables;
  /** The programs that run from a table. */
  readonly tabled: Partial<Record<ProgramName, ProgramTable>>;
  readonly solveIsUnrolled: boolean;
  /** What every kernel begins with. */
  readonly common: string;
  /** The definition of `solve()`, and of the vectors that it works on. */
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
    const lanes = PROGRAM_LANES[name] ? 4 : UNROLLING.oneLaneWeight;
    if (canUnroll(lanes * weightOf(programs[name]), variant)) continue;
    tabled[name] = tableOf(programs[name]);
  }
  return tabled;
}

function longestRowOf({ order, pivot, rowStart }: Elimination): number {
  return order.reduce((most, state, i) => Math.max(most, pivot[state] - rowStart[i]), 0);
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
    longestRow: pivoted ? 0 : longestRowOf(system.elimination),
    stageRegisters: Math.max(registersOf("clock"), registersOf("time"), registersOf("rhs")),
    scalarRegisters: registersOf("linearise"),
  });
}

function solveFor(system: System, variant: Variant): { code: string; isUnrolled: boolean } {
  if (variant.pivoted) return { code: shaders["linear/solve-dense"], isUnrolled: false };
  const { elimination } = system;
  const isUnrolled = canUnroll(UNROLLING.solveEntryWeight * elimination.column.length, variant);
  const code = isUnrolled ? unrolledSolve(elimination) : shaders["linear/solve-sparse"];
  return { code, isUnrolled };
}

const joined = (...parts: string[]): string => parts.join("\n");

function kernelsOf(
  common: string,
  solve: string,
  pivoted: boolean,
  programCode: (name: ProgramName) => string,
): Sources["kernels"] {
  return {
    output: joined(common, shaders["step/history"], shaders["output/saved-values"]),
    load: joined(common, shaders["step/load"]),
    predict: joined(
      common,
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
    factor: joined(
      common,
      shaders["linear/pivots"],
      shaders[pivoted ? "linear/lu-dense" : "linear/lu-sparse"],
    ),
    step: joined(
      common,
      solve,
      shaders["step/norm"],
      shaders["step/sweep"],
      shaders["step/sweep-five-stages"],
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
    const lanes = PROGRAM_LANES[name];
    if (!table) return straightLine(name, programs[name], lanes, layout.constantAt);
    const first = tables.regions[name];
    return interpreter(name, table, lanes, first, first + regions[name].length);
  }

  const common = joined(
    prelude(precision, form),
    constantsOf(layout, tables),
    shaders.memory,
    shaders.commands,
    shaders["step/scheme"],
  );
  const { code: solveCode, isUnrolled: solveIsUnrolled } = solveFor(system, variant);
  const solve = joined(shaders["linear/working-vectors"], solveCode);
  const kernels = kernelsOf(common, solve, pivoted, programCode);
  return { layout, tables, tabled, solveIsUnrolled, common, solve, kernels };
}

/** The WGSL and tables for a model in one variant. They are made once, and held by the model. */
export function sourcesOf(system: System, variant: Variant): Sources {
  const { precision, form, pivoted, schemes } = variant;
  const key = `gpu ${precision} ${form} ${pivoted} ${schemesKey(schemes)}`;
  return system.once(key, () => generate(system, variant));
}
