// What a model costs on the GPU, counted from its programs and the loops of the kernels. The small
// whole numbers here are counts of the loads, stores and operations in those loops.
import { schemesFor, type Scheme } from "../../../method/scheme.js";
import type { Instruction } from "../../../model/expressions/program.js";
import type { System } from "../../../model/system/system.js";
import { weightOf } from "./emit-operation.js";
import type { GpuPrecision } from "./prelude.js";
import { PLAN, REPORT, WORD } from "./round-format.js";
import { sourcesOf, type ProgramName, type Sources, type Variant } from "./source.js";

/** Machine operations for one operation on pairs. */
const PAIR_OPERATIONS = 20;

export interface Cost {
  /** Arithmetic, in f32 operations. */
  readonly operations: number;
  /**
   * Loads and stores of a member's own data in storage buffers, with no credit for caches. Shared
   * tables are left out.
   */
  readonly bytes: number;
}

/** What an attempt pays once, and what it pays for each sweep. */
interface PerAttempt<T> {
  readonly once: T;
  readonly sweep: T;
}

/** How often the loops of an attempt with one scheme turn. */
interface Loops {
  /** Groups of four stages: those that are solved for, and those at which f is evaluated. */
  readonly groups: number;
  readonly evaluatedGroups: number;
  readonly packsFiveStages: boolean;
  readonly solvesPerSweep: number;
  /** Entries of the factors, and multiply-adds in making them. */
  readonly entries: number;
  readonly products: number;
}

function loopsOf(system: System, { pivoted }: Variant, { layout }: Sources, scheme: Scheme): Loops {
  const groups = Math.ceil(scheme.stages / 4);
  const packsFiveStages = layout.savesTraffic && scheme.stages === 5 && !scheme.starter;
  return {
    groups,
    evaluatedGroups: Math.ceil(scheme.evaluated / 4),
    packsFiveStages,
    solvesPerSweep: packsFiveStages ? 3 : 2 * groups,
    entries: layout.factorCount,
    products: pivoted ? system.size ** 3 / 3 : system.elimination.left.length,
  };
}

function operationsOf(
  { size: m, programsWithRounding: programs }: System,
  { precision }: Variant,
  { order, points }: Scheme,
  { groups, evaluatedGroups, solvesPerSweep, entries, products }: Loops,
): PerAttempt<number> {
  const perReal = precision === "df64" ? PAIR_OPERATIONS : 1;
  // The clock runs in pairs in both precisions.
  const clock = (PAIR_OPERATIONS * weightOf(programs.clock)) / perReal;
  const time = 4 * evaluatedGroups * (clock + weightOf(programs.time));
  const firstGuess = 12 * order * (evaluatedGroups + 1);
  const differences = points.length ** 2;
  const localErrors = 48 * groups;
  const method = m * (firstGuess + differences + localErrors);
  const estimateSolves = 32 * entries;
  const once = time + weightOf(programs.linearise) + 2 * products + estimateSolves + method;

  const rhs = evaluatedGroups * weightOf(programs.rhs);
  const solves = 2 * solvesPerSweep * entries;
  const blending = groups * m * (16 * groups + 8);
  return { once: perReal * once, sweep: perReal * 4 * (rhs + solves + blending) };
}

function sumOver(count: number, term: (n: number) => number): number {
  let sum = 0;
  for (let n = 0; n < count; n++) sum += term(n);
  return sum;
}

function bytesOf(
  { size: m, programsWithRounding: programs, jacobian }: System,
  { pivoted }: Variant,
  { layout, tabled, solveIsUnrolled }: Sources,
  { order, past, points }: Scheme,
  { groups, evaluatedGroups, packsFiveStages, solvesPerSweep, entries, products }: Loops,
): PerAttempt<number> {
  // The bytes of one access: to a real, to four of them, and to a working vector.
  const real = layout.realWords * WORD;
  const four = 4 * real;
  const work = layout.privateWork > 1 ? 0 : four;
  const tolerance = WORD + real;
  const groupItem = (g: number): number => (g === layout.loneGroup ? real : four);
  /** Between two sweeps the first group's W is in X, if that is private. */
  const latestW = (g: number): number => (g === 0 && work === 0 ? 0 : groupItem(g));
  const allW = sumOver(groups, latestW);

  function program(name: ProgramName, perState: number, perOutput: number): number {
    const inputs: Record<string, number> = { constant: real, timeValue: four, state: perState };
    const register = name === "linearise" ? real : four;
    function instruction({ op, args, targets, value }: Instruction): number {
      const isRandomFactor = op === "state" && value >= m;
      const input = isRandomFactor ? 0 : (inputs[op] ?? 0);
      const registers = tabled[name] ? 1 + args.length + targets.length : 0;
      return input + targets.length * perOutput + registers * register;
    }
    return sumOver(programs[name].length, (i) => instruction(programs[name][i]));
  }

  const solve = entries * real + (solveIsUnrolled ? 2 * m : entries + 3 * m) * work;
  const timeValues = program("clock", 0, four) + program("time", 0, four);
  const predict =
    sumOver(evaluatedGroups, (g) => timeValues + 2 * m * groupItem(g)) +
    m * (order + past.length + 1) * real;
  const luAccesses = pivoted ? 3 * products + 9.5 * entries : products + 1.5 * entries;
  const factor = program("linearise", 2 * real, real) + (jacobian.length + luAccesses) * real;
  const differences = Math.min(layout.highestOrder, points.length - 1);
  const commit = m * (allW + (past.length + 1 + differences) * real + 7 * WORD + work);
  const estimate = 4 * solve + m * (2 * (tolerance + real) + 2 * WORD + 9 * work);
  const planAndReport = 2 * (PLAN.end + REPORT.end) * WORD;

  const rhs = program("rhs", real + work, work);
  const residual = sumOver(
    evaluatedGroups,
    (g) => rhs + m * (groupItem(g) + latestW(g) + work + allW + groups * 2 * work),
  );
  // A W that is held in X is loaded for the first sweep and stored for each later one, in place of
  // the update's store.
  const update = 2 * m * sumOver(groups, groupItem);
  const blendPerState = packsFiveStages
    ? tolerance + 27 * work
    : groups * (tolerance + (3 * groups + 3) * work) + (groups - 1) * groupItem(groups - 1);
  const correction = solvesPerSweep * solve + update + m * blendPerState;

  return {
    once: predict + factor + commit + estimate + planAndReport,
    sweep: residual + correction,
  };
}

export function attemptCost(system: System, variant: Variant, scheme: Scheme): PerAttempt<Cost> {
  const sources = sourcesOf(system, variant);
  const loops = loopsOf(system, variant, sources, scheme);
  const operations = operationsOf(system, variant, scheme, loops);
  const bytes = bytesOf(system, variant, sources, scheme, loops);
  return {
    once: { operations: operations.once, bytes: bytes.once },
    sweep: { operations: operations.sweep, bytes: bytes.sweep },
  };
}

/**
 * Device bytes for one member at orders 4 and 6: what it holds throughout, and what its step needs
 * while that runs.
 */
export function gpuFootprint(
  system: System,
  precision: GpuPrecision,
): { held: number; scratch: number; total: number } {
  const schemes = schemesFor(4, 6, 2);
  const { layout } = sourcesOf(system, { precision, form: "plain", pivoted: false, schemes });
  const { state, stages, scalars, factors } = layout.bytes;
  const scratch = stages + scalars + factors;
  return { held: state, scratch, total: state + scratch };
}
