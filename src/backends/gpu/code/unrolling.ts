// Which parts of a model's code are unrolled. The others run from tables.
import type { System } from "../../../model/system/system.js";
import { UNROLLING } from "../../../tuning/gpu.js";
import { weightOf } from "./emit-operation.js";
import { REAL_WORDS } from "./prelude.js";
import { WORD } from "./round-format.js";
import type { Variant } from "./variant.js";

/** The model's programs that run on the GPU. */
export const PROGRAM_NAMES = ["clock", "time", "rhs", "linearise"] as const;
export type ProgramName = (typeof PROGRAM_NAMES)[number];

export type Unrolled = Readonly<Record<ProgramName | "solve" | "factor", boolean>>;

/**
 * WGSL promises a function so many bytes of variables, and WebKit refuses more. A `let` is no
 * variable, so only the linear algebra has more of them in a larger model.
 */
const FUNCTION_BYTES = 8192;

/** Whether code of this weight in f32 compiles soon enough as straight-line code. */
function canUnroll(weight: number, { precision, form }: Variant): boolean {
  const { mostWeight, pairWeight, guardWeight } = UNROLLING;
  if (precision === "f32") return weight <= mostWeight;
  return weight * pairWeight * (form === "guarded" ? guardWeight : 1) <= mostWeight;
}

function unrolledAlgebra(system: System, variant: Variant): Pick<Unrolled, "solve" | "factor"> {
  if (variant.pivoted) return { solve: false, factor: false };
  const { column, left } = system.elimination;
  const { solveEntryWeight, factorWeight } = UNROLLING;
  const realWords = REAL_WORDS[variant.precision];
  // The solve has a variable for each state. The rows have one for each entry, and a pivot's has
  // two more words.
  const solveFits = system.size * realWords * WORD <= FUNCTION_BYTES;
  const rowsFit = (column.length * realWords + 2 * system.size) * WORD <= FUNCTION_BYTES;
  return {
    solve: solveFits && canUnroll(solveEntryWeight * column.length, variant),
    factor: rowsFit && canUnroll(factorWeight * (column.length + left.length), variant),
  };
}

export function unrollableOf(system: System, variant: Variant): Unrolled {
  const programs = system.programsWithRounding;
  const canUnrollByStage = (name: ProgramName): boolean =>
    canUnroll(UNROLLING.byStageWeight * weightOf(programs[name]), variant);
  return {
    // In f32 the registers of a table could not hold the clock's pairs.
    clock: variant.precision === "f32" || canUnrollByStage("clock"),
    time: canUnrollByStage("time"),
    rhs: canUnrollByStage("rhs"),
    linearise: canUnroll(weightOf(programs.linearise), variant),
    ...unrolledAlgebra(system, variant),
  };
}
