/** What one arithmetic can carry, and how members step in it. */
export interface PrecisionRules {
  /** Below this, rounding outweighs the tolerance: steps multiply and digits do not. */
  readonly leastRtol: number;
  /** Above this, the formulas magnify rounding by too much. */
  readonly highestOrder: number;
  /** The highest order that a member chooses. On the GPU, all members pay memory for its stages. */
  readonly highestChosenOrder: number;
  /** Tolerances, states and step sizes from `least` to `greatest` neither vanish nor overflow. */
  readonly least: number;
  readonly greatest: number;
  /**
   * A step grows by at most 1 + this / order. Beyond a doubling its past is extrapolated, which
   * magnifies the history's errors.
   */
  readonly growthRoom: number;
  /**
   * Over many steady steps the lowest order adds up the most error, so its cost counts as this
   * much higher, in log₂. Less so in f32, whose rounding keeps fast oscillations going unless the
   * lowest order damps them.
   */
  readonly steadyCharge: number;
  /**
   * A piece's first try is at least this share of the step before it. A short one would resolve
   * f32's rounding in fast modes, and go on following it.
   */
  readonly carriedShare: number;
}

export const PRECISION_RULES: Readonly<Record<"f32" | "df64" | "f64", PrecisionRules>> = {
  f32: {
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

/** When a factorisation is not to be trusted, and what follows. */
export const PIVOTS = {
  /** It is useless once rounding reaches this share of a pivot. */
  worstError: 0.01,
  /** The step is then tried again, shorter by this factor. */
  shrink: 0.3,
  /** So many attempts lost to bad pivots are no accident, and move the member to another rung. */
  mostFaults: 3,
  /** A wild first guess spoils one now and then, so one is forgotten in so many steps. */
  faultMemory: 8,
} as const;

/** When a member is too slow for the GPU, where its whole batch waits for it. */
export const HEADWAY = {
  /** Its pace is checked every so many steps. */
  interval: 2048,
  /** It goes to the CPU if, at that pace, it needs more than so many further steps. */
  mostStepsLeft: 200_000,
} as const;
