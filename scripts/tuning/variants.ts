// The values that each constant is tried at. Nothing here may load the solver.
import * as order from "../../src/tuning/order.js";
import * as precision from "../../src/tuning/precision.js";
import * as rounding from "../../src/tuning/rounding.js";
import * as starter from "../../src/tuning/starter.js";
import * as stepSize from "../../src/tuning/step-size.js";
import * as sweeps from "../../src/tuning/sweeps.js";
import type { Backend } from "./cases.js";

/** New values, by a constant's path, such as `STEP_SIZE.targetError`. */
export type Variant = Readonly<Record<string, number>>;

/** Values below and above the constant's own, and one that turns its rule off, if any does. */
interface Trial {
  readonly values: readonly number[];
  readonly off?: number;
}

/** Stands for infinity in the kernels, since WGSL has no literal for that. */
const HUGE = 1e30;

const CPU_TRIALS: Record<string, Trial> = {
  // 0.303 is no real change, so it shows how far the figures scatter by chance.
  "STEP_SIZE.targetError": { values: [0.303, 0.15, 0.6] },
  "STEP_SIZE.targetErrorOnRetry": { values: [0.04], off: 0.3 },
  "STEP_SIZE.trendWeight": { values: [1, 2.5], off: 0 },
  "STEP_SIZE.leastErrorForTrend": { values: [2 ** -6], off: 0 },
  "STEP_SIZE.leastFactor": { values: [0.5], off: 0 },
  "STEP_SIZE.leastFactorOnRetry": { values: [0.1, 0.4] },
  "STEP_SIZE.factorAfterDivergence": { values: [0.25, 0.75] },
  "STEP_SIZE.easySweeps": { values: [5, 11], off: Infinity },
  "STEP_SIZE.sweepResponse": { values: [1, 2.5] },
  "STEP_SIZE.stretch": { values: [1.2], off: 1 },
  "STEP_SIZE.interpolationMargin": { values: [1, 2], off: 0 },
  "STEP_SIZE.forcedSpacing": { values: [0.003, 0.03], off: Infinity },
  "REJECTIONS.lowerOrder": { values: [1, 3], off: Infinity },
  "REJECTIONS.shrinkFast": { values: [2], off: Infinity },
  "REJECTIONS.restart": { values: [3, 6], off: Infinity },
  "ORDER.stepCost": { values: [3, 12], off: 0 },
  "ORDER.sweepsPerStage": { values: [0.6], off: 0 },
  "ORDER.harderSweeps": { values: [0.5], off: 0 },
  "ORDER.slowerFall": { values: [1.3, 4], off: 0 },
  "ORDER.marginUp": { values: [1.25], off: 1 },
  "ORDER.marginDown": { values: [1.2], off: 1 },
  "STARTER.firstShare": { values: [1e-6, 1e-2] },
  "STARTER.longestShare": { values: [0.1], off: 1 },
  "STARTER.shrink": { values: [0.05, 0.4] },
  "STARTER.move": { values: [0.1, 1], off: Infinity },
  "STARTER.mostShrink": { values: [1e-3], off: 0 },
  "STARTER.overTransient": { values: [2, 10], off: Infinity },
  "STARTER.inTransient": { values: [0.5, 4] },
  "STARTER.mostTransientShrink": { values: [1e-4], off: 0 },
  "STARTER.repeatFrom": { values: [3, 20], off: Infinity },
  "STARTER.mostGrowth": { values: [16, 1024], off: Infinity },
  "FIRST_GUESS.termGrowth": { values: [1, 5], off: HUGE },
  "FIRST_GUESS.steadyOrder": { values: [15], off: 0 },
  "CONVERGENCE.sweepTolerance": { values: [0.1, 0.4] },
  "CONVERGENCE.leastRemainder": { values: [0.3], off: 0 },
  "CONVERGENCE.mostRemainder": { values: [1], off: HUGE },
  "CONVERGENCE.rateMargin": { values: [1, 6], off: HUGE },
  "DIVERGENCE.extraSweeps": { values: [4, 16] },
  "DIVERGENCE.persistentSweeps": { values: [20] },
  "DIVERGENCE.patientSweeps": { values: [2, 5], off: 100 },
  "DIVERGENCE.wildRate": { values: [1, 3], off: HUGE },
  "DIVERGENCE.hopelessRate": { values: [0.6], off: HUGE },
  "PRECISION_RULES.f64.highestChosenOrder": { values: [6, 10] },
  "PRECISION_RULES.f64.growthRoom": { values: [6, 24] },
  "PRECISION_RULES.f64.steadyCharge": { values: [1.6], off: 0 },
  "PIVOTS.worstError": { values: [1e-4], off: Infinity },
};

const GPU_TRIALS: Record<string, Trial> = {
  "ROUNDING_MODEL.inDerivative": { values: [1], off: 0 },
  "ROUNDING_MODEL.inIncrement": { values: [36], off: 0 },
  "ROUNDING_MODEL.inGrowth": { values: [30], off: 0 },
  "ROUNDING_MODEL.steady": { values: [1], off: 0 },
  "ROUNDING_MODEL.whenStiff": { values: [1], off: 0 },
  "ROUNDING_MODEL.besideTruncation": { values: [1], off: 0 },
  "ROUNDING_MODEL.leastTruncation": { values: [160], off: 0 },
  "ROUNDING_MODEL.stall": { values: [8], off: 0 },
  "ROUNDING_GUARD.mostWhenSaved": { values: [1, 8] },
  "ROUNDING_GUARD.loosestRtol": { values: [], off: 1 },
  "ROUNDING_GUARD.mostInPassing": { values: [10], off: Infinity },
  "ROUNDING_GUARD.mostShareInPassing": { values: [0.003], off: Infinity },
  "ROUNDING_GUARD.memory": { values: [0.97], off: 0 },
  "PIVOTS.shrink": { values: [0.1, 0.7] },
  "PIVOTS.mostFaults": { values: [10], off: 1 },
  "PIVOTS.faultMemory": { values: [2], off: Infinity },
  "PRECISION_RULES.f32.growthRoom": { values: [6, 12] },
  "PRECISION_RULES.f32.steadyCharge": { values: [0.8], off: 0 },
  "PRECISION_RULES.f32.carriedShare": { values: [], off: 0 },
};

/** The variants of the constants whose path matches, each with a label for its row. */
export function variantsFor(backend: Backend, filter: string): [string, Variant][] {
  const trials = Object.entries(backend === "cpu" ? CPU_TRIALS : GPU_TRIALS);
  const variants: [string, Variant][] = [];
  for (const [path, { values, off }] of trials) {
    if (!new RegExp(filter).test(path)) continue;
    for (const value of values) variants.push([`${path}=${value}`, { [path]: value }]);
    if (off !== undefined) variants.push([`${path}=${off} (off)`, { [path]: off }]);
  }
  return variants;
}

/** Reads `PATH=VALUE,PATH=VALUE`. */
export function parseVariant(text: string): Variant {
  const changes = text.split(",").map((change) => {
    const [path, value] = change.split("=");
    if (!value || Number.isNaN(Number(value))) throw new Error(`"${change}" is not PATH=NUMBER.`);
    placeOf(path);
    return [path, Number(value)];
  });
  return Object.fromEntries(changes);
}

type Table = Record<string, unknown>;

/** The table that holds a constant, and its key there. */
export function placeOf(path: string): { table: Table; key: string } {
  const names = path.split(".");
  const key = names.pop()!;
  let table: Table = { ...order, ...precision, ...rounding, ...starter, ...stepSize, ...sweeps };
  for (const name of names) table = (table[name] ?? {}) as Table;
  if (typeof table[key] !== "number") throw new Error(`${path} is not a tuned constant.`);
  return { table, key };
}

export function applyVariant(variant: Variant): void {
  for (const [path, value] of Object.entries(variant)) {
    const { table, key } = placeOf(path);
    table[key] = value;
  }
}
