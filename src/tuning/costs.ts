// What work is taken to cost, in seconds. It decides between the back ends, and nothing else that a
// result depends on. The GPU's figures are modelled, for the card of docs/gpu-model.md, and none
// has been measured on one. An error in any moves the size at which "auto" changes sides.

/** What is assumed of a member before any has been solved. */
export const TYPICAL_MEMBER = {
  /** A judgement. The built-in models but the Ring Modulator take from 13 to 440 at rtol 1e-4. */
  steps: 100,
  /**
   * Evaluations in a step, at tolerances that f32 can hold and at tighter ones. Measured at rtol
   * 1e-4 and 1e-7: EMEP takes 14 and 20, and the other built-in models from 11 to 33.
   */
  evaluations: { f32: 13, df64: 20 },
} as const;

/** The members that are solved to count the steps of a large ensemble. */
export const PILOT = {
  /** More give a better mean, and hold up the start. A judgement. */
  members: 3,
  /** By so many steps, compiling has ceased to matter to an ensemble that fills a GPU. */
  mostSteps: 10_000,
} as const;

export const CPU_COST = {
  /** For one counted operation. Measured: a step of EMEP has 63,000, and takes 9.3 µs. */
  operation: 0.15e-9,
  /** What each further thread adds, as a share of the first. Measured on EMEP, for the second. */
  furtherThread: 0.74,
  /**
   * The threads that are assumed where parts of an ensemble must agree, on whatever machines they
   * run. A judgement: it is eight times out for one core, and for 64.
   */
  nominalThreads: 8,
} as const;

/**
 * The controller's look inside each step of a model with watched states, on either back end: at
 * all, for each operation of what it watches, and for each condition. Fitted to the CPU's times on
 * every second model of test/data/field. Of the other 18, the whole estimate is within twofold on
 * 15, and within fourfold on all.
 */
export const WATCH_COST = { step: 1e-6, operation: 50e-9, condition: 8e-6 } as const;

export const GPU_COST = {
  /** The self-test and the smallest model's kernels. A judgement: SwiftShader takes 1.5 s. */
  leastCompiling: 1,
  /**
   * And for each operation of the equations and their Jacobian that is unrolled. EMEP has 1,860,
   * and takes AMD's compiler 6 s in all.
   */
  compilingAnOperation: 2.7e-3,
  /** No more operations than about these are unrolled. */
  mostUnrolled: 3000,
  /**
   * For one counted operation, in a model whose solves are unrolled in f32 and in a larger one.
   * Modelled on EMEP in both precisions, and on the MCM's isoprene subset. The last is a judgement.
   */
  operation: {
    f32: { small: 4e-12, large: 22e-12 },
    df64: { small: 34e-12, large: 80e-12 },
  },
  /** The middle of the 5 to 15 ms that are reported of Chrome. */
  readback: 10e-3,
  /**
   * The controller's time for one member in one round, and to admit and release a member and each
   * of its states. Measured in the benchmark's replay of Robertson and Pollution, and scaled to the
   * machine of CPU_COST by the time of an EMEP step.
   */
  verdict: 150e-9,
  admission: { member: 0.7e-6, state: 0.14e-6 },
  /** The rounds of a member that longer rounds do not spare: its starters. Counted on those two. */
  startingRounds: 2,
} as const;
