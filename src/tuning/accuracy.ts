/** The absolute tolerance of a run that gives none. */
export const DEFAULT_ATOL = {
  /**
   * It is rtol times this share of the largest size that a state has had, so the state can fall
   * that far and keep rtol. Smaller spends steps on tails that nobody reads, and larger stops
   * following a state sooner. A judgement, which docs/safeguards.md promises.
   */
  shareOfScale: 1e-3,
  /**
   * A state that starts at zero begins with rtol times this share of an estimate of its scale. So
   * the estimate may be a million times too large. Each decade less costs a few steps at the start.
   * A judgement.
   */
  shareOfEstimate: 1e-9,
  /** But with no less than this share, so that a state which only rounding moves is left alone. */
  leastShareOfEstimate: 1e-15,
  /**
   * Where in the span the equations are probed for that estimate. Each costs an evaluation for
   * every member, and fewer miss a forcing that starts late. A judgement: any would do that are
   * irregular, and so meet a brief pulse no more often than it deserves.
   */
  probes: [0.0137, 0.309, 0.971],
  /**
   * A condition, gate or pulse that is shut at the probes counts with this share of its height,
   * since it may open for no more of the span than that. A judgement.
   */
  shareWhenShut: 1e-12,
  /**
   * But with this, if it is a condition on a state. As that opens, what passes depends on the
   * state's last digits, and with less the steps shrink to follow their rounding. More loses digits
   * in a window that is open for under 1e-11 of the span. A judgement.
   */
  shareWhenShutByState: 1e-2,
  /**
   * A branch that is shut may be a polynomial which holds only in a window this narrow, as a share
   * of its variable's size, and is enormous outside it. So it counts with this share to the power
   * of its degree. Less costs steps as a wide one opens. A judgement.
   */
  narrowestWindow: 1e-4,
  /** An estimate is lowered while it changes its own state's speed by this factor. A judgement. */
  mostImbalance: 100,
  /** But in no more rounds than this, which close a gap of 30 decades. */
  mostRounds: 4,
  /**
   * The estimates of one member take no more than so many operations, or about a millisecond.
   * States that lie further down a large mechanism get the smallest scale found. A judgement.
   */
  mostWork: 150_000,
} as const;

/** The least absolute tolerance in each arithmetic. It keeps the weight of an error finite. */
export const LEAST_ATOL = { f32: 1e-30, df64: 1e-27, f64: 1e-300 } as const;

/** Which members are solved again at tighter tolerances, and what follows. */
export const AUDIT = {
  /**
   * A run of up to so many operations is cheap, and all its members are checked. That is about a
   * fifth of a second of one core, and the check takes two or three times as long. A judgement.
   */
  cheapWork: 1e9,
  /**
   * In a larger run, one member is taken from each range of at least so many. A check costs up to
   * five times the first run, so this keeps the audit within 5% of the work.
   */
  leastRange: 100,
  /**
   * On the GPU, which may be hundreds of times as fast as the CPU, each range reaches this many
   * times as far as the last. Nearer 1 catches rarer faults and takes longer. A judgement, which
   * gives 6 of a thousand members and 23 of a million.
   */
  rangeGrowth: 1.5,
  /** Two runs agree if they share this much of the digits asked for. The manual promises it. */
  shareOfDigits: 0.5,
  /**
   * A value that takes both signs is compared as if it were no smaller than this share of its
   * swing. Less tightens every oscillator that is saved near a zero. A judgement.
   */
  shareOfSwing: 0.3,
  /**
   * The factor on the tolerances from each run to the next. Nearer 1, two runs could agree on the
   * same mistake, and further only costs time. A judgement.
   */
  tighter: 1e-3,
  /**
   * The last run stays clear of f64's own limit, and differs from the one before by this at least.
   */
  tightest: 1e-13,
  leastFactor: 10,
  /**
   * A check may take this many times the steps that the lowest order would need, going by the first
   * run, or else so many. That leaves room for a first run that missed something. More
   * only delays the verdict on a member that never settles. A judgement.
   */
  moreSteps: 5,
  leastMaxSteps: 200_000,
  /**
   * The device is far from right if it has this many digits fewer than the CPU. Less blames sound
   * devices, which sends all their members up the ladder, and more passes wrong ones. It is the one
   * digit that the tests let f32 lose, and half a digit for chance.
   */
  slack: 1.5,
  /**
   * The factor on the tolerances of a second sample of the CPU's usual error. It must be enough to
   * change the steps, and what it loses (0.3 digits) lowers the bar. A judgement.
   */
  looser: 2,
  /**
   * The device is blamed if it is far from right on this share of the sample. Among hundreds, one
   * is by chance, and is tightened like any other. A judgement.
   */
  shareToBlame: 0.1,
  /** Members are checked in blocks of about so many values, which bounds the memory. */
  valuesAtOnce: 2_000_000,
} as const;

/** How closely maxima and averages over time follow a step's polynomial. */
export const STATISTICS = {
  /**
   * Their own error, as a share of rtol. Smaller evaluates the outputs more often, and larger adds
   * visibly to the error of the states. A judgement: one digit below that error.
   */
  shareOfRtol: 0.1,
  /**
   * The most further evaluations for the mean over one stretch. More follow a function that is
   * rough everywhere for longer, and hold up the run. A judgement.
   */
  mostEvaluations: 20_000,
  /** A step is not cut further once it has so many smooth stretches, likewise. A judgement. */
  mostStretches: 256,
} as const;
