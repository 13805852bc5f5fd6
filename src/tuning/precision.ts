// docs/tuning.md says how the figures here were measured, and how to read them.

/** What one arithmetic can carry, and how members step in it. */
export interface PrecisionRules {
  /**
   * Below this, rounding outweighs the tolerance: steps multiply and digits do not. It is about a
   * hundred times the roundoff in f32 and f64. df64 leaves more room, as a judgement.
   */
  readonly leastRtol: number;
  /**
   * Above this, the formulas magnify rounding by too much. 16 is the highest that there is, and
   * f32's limit is a judgement.
   */
  readonly highestOrder: number;
  /**
   * The highest order that a member chooses. Lower takes more steps, but on the GPU all members pay
   * memory for its stages. Measured in f64, down to rtol 1e-9: 6 costs 13% more, and 10 the same.
   */
  readonly highestChosenOrder: number;
  /**
   * Tolerances, states and step sizes from `least` to `greatest` neither vanish nor overflow. They
   * are the ends of the arithmetic's range, with room left for products and for the low halves of
   * pairs.
   */
  readonly least: number;
  readonly greatest: number;
  /**
   * A step grows by at most 1 + this / order. Less takes more steps to grow. Beyond a doubling its
   * past is extrapolated, which magnifies the history's errors. Measured in f64: 6 costs 1% more,
   * and 24 costs 2% more. In f32, 36% of the traps' runs stay there; 12 keeps 33%, and 6 keeps 47%
   * for 2% more work.
   */
  readonly growthRoom: number;
  /**
   * Over many steady steps the lowest order adds up the most error, so its cost counts as this much
   * higher, in log₂. Less so in f32, whose rounding keeps fast oscillations going unless the lowest
   * order damps them. Measured in f64: 1.6 costs the same, and 0 costs 0.4% more (3% on the Ring
   * Modulator). In f32, on one run of Beam: 0.8 does not finish, and 0 saves 17%.
   */
  readonly steadyCharge: number;
  /**
   * A piece's first try is at least this share of the step before it. A short one would resolve
   * f32's rounding in fast modes, and go on following it. A long one is rejected after a jump.
   * Measured in f32, on one run of Beam: 0 takes 35% more work.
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
  /**
   * It is useless once rounding reaches this share of a pivot. Lower cuts steps that were sound,
   * and higher sweeps with factors that may be noise. Measured in f64: with no limit, no run was
   * wrong.
   */
  worstError: 0.01,
  /**
   * The step is then tried again, shorter by this factor. Lower gives up more length, and higher
   * may fail again. Measured: of a random network's runs, 64% stay in f32, and with 0.7, 63%.
   */
  shrink: 0.3,
  /**
   * So many attempts lost to bad pivots are no accident, and move the member to another rung. More
   * waste attempts before it. Measured: 1 keeps 61% of those runs in f32, and 10 keeps 65%.
   */
  mostFaults: 3,
  /**
   * A wild first guess spoils one now and then, so one is forgotten in so many steps. Sooner lets a
   * member limp on, and later moves long runs for rare accidents. A judgement. Measured: forgetting
   * none keeps as many of those runs, which are short.
   */
  faultMemory: 8,
  /**
   * A member whose pivots cancel in f64 is left as it is, if at its pace it would drift by less
   * than this share of the tolerance until its piece ends. More trusts a pace that may yet rise,
   * and less takes rounding for a drift. A judgement.
   */
  mostDriftAtRest: 0.01,
  /**
   * A move of so many roundoffs in one h is no drift. A judgement: a closed cycle shows up to 50.
   */
  roundoffsAtRest: 64,
} as const;

/** When a member is too slow for the GPU, where its whole batch waits for it. */
export const HEADWAY = {
  /**
   * Its pace is checked every so many steps. Fewer mistake a hard stretch for the whole run, and
   * more keep the batch waiting. A judgement: about five times the steps of an EMEP member.
   */
  interval: 2048,
  /**
   * It goes to the CPU if, at that pace, it needs more than so many further steps. Fewer send away
   * whole ensembles that are merely long. A judgement: over ten times the Ring Modulator's steps.
   */
  mostStepsLeft: 200_000,
} as const;
