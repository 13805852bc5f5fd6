/** How the GPU's kernels sample the rounding of a step, and weigh what comes of it. */
export const ROUNDING_MODEL = {
  /** The factor on the sample of f's rounding, which a step averages over its stages. */
  inDerivative: 0.35,
  /** That on the increment's. Few steps make most of it, and their samples may be small by chance. */
  inIncrement: 12,
  /** What a step that doubles adds to that. It rises with the growth to the power order + 2. */
  inGrowth: 10,
  /** The part of each random factor that never changes. */
  steady: 0.35,
  /** A sample stands for a whole step, but a stiff component feels only γh of it. */
  whenStiff: 0.2,
  /**
   * Where a problem magnifies truncation errors too, more precision would not help. So rounding is
   * allowed this share of the truncation error so far, on top of the tolerance.
   */
  besideTruncation: 0.3,
  /** Only the part of the truncation error beyond so many tolerances counts for that. */
  leastTruncation: 40,
  /** The largest correction, in units of the tolerance, that rounding can excuse. */
  stall: 2,
} as const;

/** How much estimated rounding a member may have before it moves to a higher precision. */
export const ROUNDING_GUARD = {
  /** In a saved value, in units of its tolerance. */
  mostWhenSaved: 2.75,
  /**
   * A looser rtol than this allows no more. So much rounding is mostly small terms that sums
   * swallow, which the estimate underrates.
   */
  loosestRtol: 1e-4,
  /** Between saved times, in units of the tolerance. A collapsing state may soon forget it. */
  mostInPassing: 100,
  /** And as a share of the state, below which the estimate still follows it faithfully. */
  mostShareInPassing: 0.03,
  /** The estimate can be low by chance, so it falls by no more than this factor in a step. */
  memory: 0.88,
  /** The rounding of t may be this share of rtol times the span. */
  mostInTime: 0.01,
} as const;
