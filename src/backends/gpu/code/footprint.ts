// What a model costs on the GPU, counted from its programs and the loops of the kernels. The small
// whole numbers here are counts of the operations in those loops.
import { schemesFor } from "../../../method/scheme.js";
import type { System } from "../../../model/system/system.js";
import { weightOf } from "./emit-operation.js";
import type { GpuPrecision } from "./prelude.js";
import { sourcesOf } from "./source.js";
import type { Variant } from "./variant.js";

/** Machine operations for one operation on pairs. */
const PAIR_OPERATIONS = 20;

/** The arithmetic of an attempt with so many sweeps, in f32 operations of its whole team. */
export function attemptOperations(system: System, variant: Variant, sweeps: number): number {
  const { size: m, programsWithRounding: programs } = system;
  const { mostStages, mostNodes, highestOrder, factorCount } = sourcesOf(system, variant).layout;
  const perReal = variant.precision === "df64" ? PAIR_OPERATIONS : 1;
  const products = variant.pivoted ? m ** 3 / 3 : system.elimination.left.length;
  const solve = 2 * mostStages * factorCount;

  // The clock runs in pairs in both precisions.
  const clock = (PAIR_OPERATIONS * weightOf(programs.clock)) / perReal;
  const predict = mostStages * (clock + weightOf(programs.time)) + 3 * m * mostNodes * highestOrder;
  const factor = weightOf(programs.linearise) + 2 * products;
  const commitAndEstimate = m * (2 * mostNodes ** 2 + 12 * mostStages) + 4 * solve;
  const sumsOfStage = 2 * m * (mostNodes + mostStages + 3);
  const sweep = mostStages * (weightOf(programs.rhs) + sumsOfStage) + 2 * solve;
  return perReal * (predict + factor + sweeps * sweep + commitAndEstimate);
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
  const { state, work, factors } = layout.bytes;
  const scratch = work + factors;
  return { held: state, scratch, total: state + scratch };
}
