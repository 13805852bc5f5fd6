// What a model costs on the GPU, counted from its programs and the loops of the kernels.
import { schemesFor, type Scheme } from "../../../method/scheme.js";
import type { Program } from "../../../model/expressions/program.js";
import type { System } from "../../../model/system/system.js";
import { weightOf } from "./emit-program.js";
import { PLAN, REPORT, WORD } from "./layout.js";
import type { GpuPrecision } from "./prelude.js";
import { sourcesOf, type ProgramName, type Variant } from "./source.js";

/** Machine operations for one operation on pairs. */
const PAIR_OPERATIONS = 20;

export interface Cost {
  /** Arithmetic, in f32 operations. */
  readonly operations: number;
  /** Loads and stores of a member's own data in storage buffers, with no credit for caches. Shared tables are left out. */
  readonly bytes: number;
}

/** The cost of an attempt with one scheme: what it pays once, and what it pays for each sweep. */
export function attemptCost(
  system: System,
  variant: Variant,
  scheme: Scheme,
): { once: Cost; sweep: Cost } {
  const { layout, tabled, solveIsUnrolled } = sourcesOf(system, variant);
  const { size: m, guardedPrograms: programs, jacobian } = system;
  const real = layout.realWords * WORD;
  const four = 4 * real;
  const work = layout.privateWork > 1 ? 0 : four;
  const { order, stages, past, points } = scheme;
  const [groups, evaluated] = [stages, scheme.evaluated].map((count) => Math.ceil(count / 4));
  /** The size of one item of a group, and of a load of its W between two sweeps. */
  const item = (g: number): number => (g === layout.loneGroup ? real : four);
  const latest = (g: number): number => (g === 0 && work === 0 ? 0 : item(g));
  const overGroups = (count: number, bytes: (g: number) => number): number =>
    Array.from({ length: count }, (_, g) => bytes(g)).reduce((sum, part) => sum + part);

  const programBytes = (name: ProgramName, state: number, output: number): number => {
    const input = { constant: real, timeValue: four, state } as Record<string, number>;
    const register = tabled[name] ? (name === "linearise" ? real : four) : 0;
    const own = ({ op, args, targets, value: index }: Program[number]): number =>
      (op === "state" && index >= m ? 0 : (input[op] ?? 0)) +
      targets.length * output +
      (1 + args.length + targets.length) * register;
    return programs[name].reduce((sum, instruction) => sum + own(instruction), 0);
  };
  const products = variant.pivoted ? m ** 3 / 3 : system.elimination.left.length;
  const entries = layout.factorCount;
  const factorBytes = variant.pivoted ? 3 * products + 9.5 * entries : products + 1.5 * entries;
  const solveBytes = entries * real + (solveIsUnrolled ? 2 * m : entries + 3 * m) * work;
  const tolerance = WORD + real;

  const predict =
    overGroups(
      evaluated,
      (g) => programBytes("clock", 0, four) + programBytes("time", 0, four) + 2 * m * item(g),
    ) +
    m * (order + past.length + 1) * real;
  const factor = programBytes("linearise", 2 * real, real) + (jacobian.length + factorBytes) * real;
  const commit =
    m *
    (overGroups(groups, latest) +
      (past.length + 1 + Math.min(layout.highestOrder, points.length - 1)) * real +
      7 * WORD +
      work);
  const estimate = 4 * solveBytes + m * (2 * (tolerance + real) + 2 * WORD + 9 * work);
  const residual = overGroups(
    evaluated,
    (g) =>
      programBytes("rhs", real + work, work) +
      m * (item(g) + latest(g) + work + overGroups(groups, latest) + groups * 2 * work),
  );
  // A W that is held in X is loaded for the first sweep and stored for each later one, in place of the update's store.
  const update = 2 * m * overGroups(groups, item);
  const five = layout.frugal && stages === 5 && !scheme.starter;
  const solves = five ? 3 : 2 * groups;
  const correct =
    solves * solveBytes +
    update +
    m *
      (five
        ? tolerance + 27 * work
        : groups * (tolerance + (3 * groups + 3) * work) + (groups - 1) * item(groups - 1));

  const scale = variant.precision === "df64" ? PAIR_OPERATIONS : 1;
  const timeOperations =
    4 *
    evaluated *
    ((PAIR_OPERATIONS * weightOf(programs.clock)) / scale + weightOf(programs.time));
  const methodOperations = m * (12 * order * (evaluated + 1) + points.length ** 2 + 48 * groups);
  return {
    once: {
      operations:
        scale *
        (timeOperations +
          weightOf(programs.linearise) +
          2 * products +
          32 * entries +
          methodOperations),
      bytes: predict + factor + commit + estimate + 2 * (PLAN.end + REPORT.end) * WORD,
    },
    sweep: {
      operations:
        scale *
        4 *
        (evaluated * weightOf(programs.rhs) +
          2 * solves * entries +
          groups * m * (16 * groups + 8)),
      bytes: residual + correct,
    },
  };
}

/** Device bytes for one member at orders 4 and 6: what it holds throughout, and what its step needs while that runs. */
export function gpuFootprint(
  system: System,
  precision: GpuPrecision,
): { held: number; scratch: number; total: number } {
  const { state, stages, scalars, factors } = sourcesOf(system, {
    precision,
    form: "plain",
    pivoted: false,
    schemes: schemesFor(4, 6, 2),
  }).layout.bytes;
  const scratch = stages + scalars + factors;
  return { held: state, scratch, total: state + scratch };
}
