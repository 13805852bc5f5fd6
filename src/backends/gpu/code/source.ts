// Puts each kernel together: the arithmetic, the constants, the hand-written shaders, and the
// model's code.
import { schemesKey } from "../../../method/scheme.js";
import type { System } from "../../../model/system/system.js";
import { constantsOf, steeringConstants } from "./constants.js";
import { tableOf, type ProgramTable } from "./emit-interpreter.js";
import { straightLine } from "./emit-straight-line.js";
import { layoutOf, type Layout } from "./layout.js";
import { denseCode, sparseCode } from "./linear-code.js";
import { prelude } from "./prelude.js";
import { shaders } from "./shaders.generated.js";
import { shapesOf, type Shapes, type Teams } from "./shapes.js";
import { buildTables, type Regions, type Tables } from "./tables.js";
import { PROGRAM_NAMES, unrollableOf, type ProgramName } from "./unrolling.js";
import type { Variant } from "./variant.js";
import { declareConstants } from "./wgsl-text.js";

/** The kernels that make an attempt, in their order. */
export const ATTEMPT_KERNELS = ["predict", "linearise", "factor", "step"] as const;
/** Those that every run needs, in the order of a round. */
export const KERNELS = ["output", "load", ...ATTEMPT_KERNELS] as const;
export type Kernel = (typeof KERNELS)[number];

export interface Sources {
  readonly shapes: Shapes;
  readonly layout: Layout;
  readonly tables: Tables;
  /** The beginning of `step`, up to the definition of `solve()`. */
  readonly solve: string;
  readonly kernels: Readonly<Record<Kernel, string>>;
  /** The kernel that comes between two attempts, where a round has several. */
  readonly steer: string;
}

type Tabled = Partial<Record<ProgramName, ProgramTable>>;

function tabledPrograms(system: System, { teams, unrolled }: Shapes): Tabled {
  const { predict, step, linearise } = teams;
  const runBy = { clock: predict, time: predict, rhs: step, linearise };
  const tabled: Tabled = {};
  for (const name of PROGRAM_NAMES) {
    if (unrolled[name]) continue;
    tabled[name] = tableOf(name, system.programsWithRounding[name], runBy[name].hands);
  }
  return tabled;
}

function layoutFor(system: System, variant: Variant, shapes: Shapes, tabled: Tabled): Layout {
  const { precision, pivoted, schemes } = variant;
  const registersOf = (name: ProgramName): number => tabled[name]?.registers ?? 0;
  return layoutOf({
    states: system.size,
    precision,
    pivoted,
    schemes,
    shapes,
    programs: system.programsWithRounding,
    jacobianEntries: system.jacobian.length,
    luEntries: pivoted ? 0 : system.elimination.column.length,
    watched: system.borders.states.length,
    stageRegisters: Math.max(registersOf("clock"), registersOf("time"), registersOf("rhs")),
    lineariseRegisters: registersOf("linearise"),
  });
}

const joined = (...parts: string[]): string => parts.join("\n");

const SAMPLING = joined(shaders["step/history"], shaders["output/sampled"]);

const commandsFor = (access: "read" | "read_write"): string =>
  `@group(0) @binding(1) var<storage, ${access}> commands: array<u32>;`;

/** What a kernel with a team for each attempt begins with. */
function withTeams(common: string, teams: Teams): string {
  return joined(common, declareConstants("u32", "", { ...teams }), shaders.team, shaders.registers);
}

function kernelsOf(
  common: string,
  { teams }: Shapes,
  solve: string,
  factor: string,
  programCode: (name: ProgramName) => string,
): Sources["kernels"] {
  return {
    output: joined(common, SAMPLING, shaders["output/saved-values"]),
    load: joined(common, shaders["step/load"]),
    predict: joined(
      withTeams(common, teams.predict),
      shaders["step/history"],
      shaders["step/non-negative"],
      shaders["step/predict"],
      programCode("clock"),
      programCode("time"),
    ),
    linearise: joined(
      withTeams(common, teams.linearise),
      shaders["step/random-factors"],
      shaders["step/linearise"],
      programCode("linearise"),
    ),
    factor: joined(withTeams(common, teams.factor), shaders["linear/pivots"], factor),
    step: joined(
      solve,
      shaders["step/norm"],
      shaders["step/non-negative"],
      shaders["step/sweep"],
      shaders["step/convergence"],
      shaders["step/random-factors"],
      shaders["step/commit"],
      shaders["step/estimate"],
      shaders["output/watched"],
      shaders["step/step"],
      programCode("rhs"),
    ),
  };
}

function generate(system: System, variant: Variant): Sources {
  const shapes = shapesOf(system.size, variant, unrollableOf(system, variant));
  const tabled = tabledPrograms(system, shapes);
  const layout = layoutFor(system, variant, shapes, tabled);
  const linear = variant.pivoted ? denseCode(system) : sparseCode(system, shapes);

  const regions: Regions = {
    ...linear.factor.regions,
    ...linear.solve.regions,
    watched: system.borders.states,
  };
  for (const table of Object.values(tabled))
    Object.assign(regions, table.regions(layout.constantAt));
  const tables = buildTables(variant.schemes, layout, regions);

  const programCode = (name: ProgramName): string =>
    tabled[name]?.code ?? straightLine(name, system.programsWithRounding[name], layout.constantAt);
  const shared = joined(
    prelude(variant.precision, variant.form),
    constantsOf(layout, tables, variant.precision),
    shaders.memory,
    shaders.commands,
    shaders.loops,
    shaders.seal,
    shaders["step/scheme"],
  );
  const common = joined(shared, commandsFor("read"));
  const steer = joined(
    shared,
    commandsFor("read_write"),
    steeringConstants(),
    SAMPLING,
    shaders["output/in-streak"],
    shaders["step/next-step"],
    shaders["step/steer"],
  );
  const solve = joined(
    withTeams(common, shapes.teams.step),
    shaders["linear/working-vectors"],
    linear.solve.code,
  );
  const kernels = kernelsOf(common, shapes, solve, linear.factor.code, programCode);
  return { shapes, layout, tables, solve, kernels, steer };
}

/** The WGSL and tables for a model in one variant. They are made once, and held by the model. */
export function sourcesOf(system: System, variant: Variant): Sources {
  const { precision, form, pivoted, schemes, mostInvocations } = variant;
  const key = `gpu ${precision} ${form} ${pivoted} ${schemesKey(schemes)} ${mostInvocations}`;
  return system.once(key, () => generate(system, variant));
}
