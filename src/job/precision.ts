import { ROUNDOFF } from "../backends/interface.js";
import type { Precision } from "../api/types.js";

/** The ladder, from its lowest rung. */
export const PRECISIONS: readonly Precision[] = ["f32", "df64", "f64"];

/** What one arithmetic can carry. */
export interface Arithmetic {
  readonly roundoff: number;
  /** Below this, rounding outweighs the tolerance: steps multiply and digits do not. */
  readonly leastRtol: number;
  /** Above this, the formulas magnify rounding by too much. */
  readonly highestOrder: number;
  /** The highest order that a member chooses by itself. On the GPU, every four stages cost memory for all members. */
  readonly highestChosenOrder: number;
  /** The range in which tolerances, states and step sizes are safe from overflow and from being flushed to zero. */
  readonly least: number;
  readonly greatest: number;
  /** A step grows by at most 1 + this / order. Beyond a doubling its past is extrapolated, which magnifies the history's errors. */
  readonly growthRoom: number;
  /**
   * Over many steady steps the lowest order adds up the most error, and is charged this log₂ of its cost for them. Less so
   * in f32, whose noise keeps fast oscillations going unless the lowest order damps them.
   */
  readonly steadyCharge: number;
  /** A piece's first try is at least this share of the step before it. A short one would resolve f32's noise in fast modes, and go on following it. */
  readonly carriedShare: number;
}

export const ARITHMETIC: Readonly<Record<Precision, Arithmetic>> = {
  f32: {
    roundoff: ROUNDOFF.f32,
    leastRtol: 1e-5,
    highestOrder: 8,
    highestChosenOrder: 6,
    least: 1e-30,
    greatest: 1e36,
    growthRoom: 10,
    steadyCharge: 0.25,
    carriedShare: 0.1,
  },
  df64: {
    roundoff: ROUNDOFF.df64,
    leastRtol: 1e-10,
    highestOrder: 16,
    highestChosenOrder: 10,
    least: 1e-27,
    greatest: 1e36,
    growthRoom: 12,
    steadyCharge: 0.8,
    carriedShare: 0,
  },
  f64: {
    roundoff: ROUNDOFF.f64,
    leastRtol: 1e-14,
    highestOrder: 16,
    highestChosenOrder: 16,
    least: 1e-305,
    greatest: Infinity,
    growthRoom: 12,
    steadyCharge: 0.8,
    carriedShare: 0,
  },
};
