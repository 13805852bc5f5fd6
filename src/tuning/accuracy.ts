/** The absolute tolerance of a run that gives none. */
export const DEFAULT_ATOL = {
  /** It is rtol times this share of a state's scale, so a state can fall that far and keep rtol. */
  shareOfScale: 1e-3,
  /**
   * Where in the span the equations are probed for the scale of a state that starts at zero.
   * Irregular, to miss the zeros of any forcing.
   */
  probes: [0, 0.0137, 0.309, 0.771],
} as const;

/** Which of the GPU's members are solved again in f64, and when they count as wrong. */
export const AUDIT = {
  /**
   * One member is taken from each range of indices, and each range reaches this many times as far
   * as the last. So the sample grows with the logarithm of the ensemble, since a GPU may be
   * hundreds of times as fast as the CPU.
   */
  rangeGrowth: 1.5,
  /** Two sound runs at one tolerance may differ by this many digits more than the tolerance. */
  slack: 1.5,
  /** The factor on the tolerances of the reference run that settles a disagreement. */
  tighter: 1e-3,
  /** That of a second sample of the CPU's usual error. */
  looser: 2,
} as const;

/** How closely maxima and averages over time follow a step's polynomial. */
export const STATISTICS = {
  /** Their own error, as a share of rtol. */
  shareOfRtol: 0.1,
} as const;
