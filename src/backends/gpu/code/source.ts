// Puts each kernel together: the arithmetic, the layout's constants, the hand-written shaders, and the model's code.
import { schemesKey, type Scheme } from "../../../method/scheme.js";
import type { System } from "../../../model/system/system.js";
import { ROUNDING_MODEL } from "../../../tuning/rounding.js";
import { CONVERGENCE, DIVERGENCE, FIRST_GUESS } from "../../../tuning/sweeps.js";
import { Ending, TERM } from "../../interface.js";
import {
  interpreter,
  straightLine,
  tableOf,
  weightOf,
  type Lanes,
  type ProgramTable,
} from "./emit-program.js";
import { unrolledSolve } from "./emit-solve.js";
import {
  INTERPOLATED,
  PLAN,
  REPORT,
  REQUEST,
  ROUND,
  WORKGROUP,
  layoutOf,
  type Layout,
} from "./layout.js";
import { prelude, type Form, type GpuPrecision } from "./prelude.js";
import { shaders } from "./shaders.generated.js";
import { buildTables, denseRegions, sparseRegions, type Tables } from "./tables.js";

export interface Variant {
  readonly precision: GpuPrecision;
  readonly form: Form;
  readonly pivoted: boolean;
  readonly schemes: readonly Scheme[];
}

/** The kernels, in the order in which a round runs them. */
export const KERNELS = ["output", "load", "predict", "linearise", "factor", "step"] as const;
export type Kernel = (typeof KERNELS)[number];

const PROGRAM_LANES = { clock: "4", time: "4", rhs: "4", linearise: "" } as const satisfies Record<
  string,
  Lanes
>;
export type ProgramName = keyof typeof PROGRAM_LANES;

/** Shader compilers take more than linear time. Past this weight, counting each lane, code gives way to a table. */
const MOST_UNROLLED = 16_000;
/** How much longer an operation on pairs is, and a guarded one again. */
const PAIR_WEIGHT = 16;
const GUARD_WEIGHT = 4;

export interface Sources {
  readonly layout: Layout;
  readonly tables: Tables;
  /** The programs that run from a table. */
  readonly tabled: Partial<Record<ProgramName, ProgramTable>>;
  readonly solveIsUnrolled: boolean;
  /** What every kernel begins with, and the definition of `solve()`. */
  readonly common: string;
  readonly solve: string;
  readonly kernels: Readonly<Record<Kernel, string>>;
}

function declare(
  type: "u32" | "f32",
  prefix: string,
  values: Readonly<Record<string, number>>,
): string {
  const constantCase = (name: string): string =>
    name.replace(/(?<=[a-z])[A-Z]/g, "_$&").toUpperCase();
  return Object.entries(values)
    .map(([name, value]) => `const ${prefix}${constantCase(name)}: ${type} = ${value};\n`)
    .join("");
}

function constantsOf(layout: Layout, tables: Tables): string {
  const {
    states,
    realWords,
    groups,
    loneGroup,
    mostNodes,
    highestOrder,
    factorCount,
    privateWork,
    longestRow,
    tile,
    team,
  } = layout;
  const { extraSweeps, persistentSweeps, patientSweeps, ...fractions } = {
    ...FIRST_GUESS,
    ...CONVERGENCE,
    ...DIVERGENCE,
  };
  const sizes = {
    m: states,
    workgroup: WORKGROUP,
    interpolated: INTERPOLATED,
    realWords,
    groups,
    loneGroup,
    mostNodes,
    highestOrder,
    factorCount,
    privateWork,
    longestRow,
    tile,
    team,
  };
  const prefixed = {
    ROUND,
    PLAN,
    REQUEST,
    REPORT,
    TERM,
    BANK: layout.bank,
    STATE: layout.state,
    GROUP: layout.group,
    STAGES: layout.stages,
    SCALARS: layout.scalars,
    SCHEME: tables.scheme,
    TABLE: tables.regions,
  };
  return [
    declare("u32", "", {
      ...sizes,
      frugal: Number(layout.frugal),
      factorTile: team > 1 ? 1 : tile,
      ...Ending,
      extraSweeps,
      persistentSweeps,
      patientSweeps,
    }),
    declare("f32", "", fractions),
    declare("f32", "ROUNDING_", ROUNDING_MODEL),
    ...Object.entries(prefixed).map(([prefix, values]) => declare("u32", `${prefix}_`, values)),
  ].join("");
}

function generate(system: System, { precision, form, pivoted, schemes }: Variant): Sources {
  const { size, jacobian, guardedPrograms: programs } = system;
  const elimination = pivoted ? undefined : system.elimination;
  const unrolls = (weight: number): boolean =>
    weight * (precision === "f32" ? 1 : PAIR_WEIGHT * (form === "guarded" ? GUARD_WEIGHT : 1)) <=
    MOST_UNROLLED;
  const tabled: Sources["tabled"] = {};
  for (const [name, lanes] of Object.entries(PROGRAM_LANES) as [ProgramName, Lanes][]) {
    // In f32 the registers of a table could not hold the clock's pairs.
    const mustUnroll = name === "clock" && precision === "f32";
    if (!mustUnroll && !unrolls(weightOf(programs[name]) * (lanes ? 4 : 2)))
      tabled[name] = tableOf(programs[name]);
  }
  const layout = layoutOf({
    states: size,
    precision,
    pivoted,
    schemes,
    programs,
    jacobianEntries: jacobian.length,
    luEntries: elimination?.column.length ?? 0,
    longestRow:
      elimination?.order.reduce(
        (most, state, i) => Math.max(most, elimination.pivot[state] - elimination.rowStart[i]),
        0,
      ) ?? 0,
    stageRegisters: Math.max(
      ...[tabled.clock, tabled.time, tabled.rhs].map((table) => table?.registers ?? 0),
    ),
    scalarRegisters: tabled.linearise?.registers ?? 0,
  });
  const programWords = Object.fromEntries(
    Object.entries(tabled).map(([name, table]) => [name, table.words(layout.constantAt)]),
  );
  const tables = buildTables(schemes, layout, {
    ...(elimination ? sparseRegions(elimination) : denseRegions(size, jacobian)),
    ...programWords,
  });
  const code = (name: ProgramName): string => {
    const [table, first] = [tabled[name], tables.regions[name]];
    if (table)
      return interpreter(
        name,
        table,
        PROGRAM_LANES[name],
        first,
        first + programWords[name].length,
      );
    return straightLine(name, programs[name], PROGRAM_LANES[name], layout.constantAt);
  };

  const solveIsUnrolled = elimination !== undefined && unrolls(16 * elimination.column.length);
  const solve =
    shaders.work +
    (solveIsUnrolled
      ? unrolledSolve(elimination)
      : shaders[pivoted ? "solve-dense" : "solve-sparse"]);
  const common = prelude(precision, form) + constantsOf(layout, tables) + shaders.memory;
  const kernel = (...parts: string[]): string => [common, ...parts].join("\n");
  const kernels = {
    output: kernel(shaders.history, shaders.output),
    load: kernel(shaders.load),
    predict: kernel(shaders.history, shaders.predict, code("clock"), code("time")),
    linearise: kernel(shaders.scatter, shaders.linearise, code("linearise")),
    factor: kernel(shaders.pivots, shaders[pivoted ? "lu-dense" : "lu-sparse"]),
    step: kernel(
      solve,
      shaders.norm,
      shaders.sweep,
      shaders.five,
      shaders.scatter,
      shaders.commit,
      shaders.estimate,
      shaders.step,
      code("rhs"),
    ),
  };
  return { layout, tables, tabled, solveIsUnrolled, common, solve, kernels };
}

/** The WGSL and tables for a model in one variant. The model keeps them. */
export function sourcesOf(system: System, variant: Variant): Sources {
  return system.once(
    `gpu ${variant.precision} ${variant.form} ${variant.pivoted} ${schemesKey(variant.schemes)}`,
    () => generate(system, variant),
  );
}
