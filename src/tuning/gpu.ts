// These trade speed against memory and the time to compile. A "judgement" has not been measured on
// a hardware GPU.

/** When a model's code is unrolled. That runs faster than a table, but takes longer to compile. */
export const UNROLLING = {
  /**
   * The most machine operations in an unrolled program. Shader compilers take more than linear
   * time. EMEP's `linearise` has 4,900, and takes AMD's compiler about 5 s.
   */
  mostWeight: 8000,
  /** How many times longer an operation on pairs counts. A judgement, from their length in WGSL. */
  pairWeight: 16,
  /** And how many times longer again in the guarded form. A judgement. */
  guardWeight: 4,
  /**
   * A program that runs by stage shares its kernel with other code, and counts this many times.
   * Unrolled, Beam's `rhs` of 6,500 makes AMD's compiler take 98 s for `step`.
   */
  byStageWeight: 2,
  /** What each entry of the factors adds to the solves: a load and a product, in two places. */
  solveEntryWeight: 4,
  /**
   * What each entry and each product adds to the factorisation. Its loads and stores alternate,
   * which is slow to compile: unrolled, Pollution's 165 take the software adapter 2 s, and EMEP's
   * 1,669 more than a minute.
   */
  factorWeight: 40,
  /**
   * A longer program is cut into parts that share no values. Shorter parts repeat more work, and
   * longer ones need more registers. In one part, EMEP's `linearise` has 416 bytes of scratch.
   */
  partLength: 1000,
} as const;

/** How the kernels use memory and invocations. */
export const KERNEL_SHAPE = {
  /**
   * The most invocations in a workgroup without crews. It is the width of a subgroup on most GPUs,
   * so barriers cost little, and a team waits for the sweeps of few others. A judgement.
   */
  wave: 32,
  /**
   * The most invocations in a workgroup with crews, which is all that WebGPU promises. Fewer idle
   * less, but more workgroups then share the caches. Modelled, 128 gives EMEP in df64 two thirds
   * of the speed, and nearly doubles the traffic of `linearise` on the isoprene subset of the MCM.
   */
  mostInvocations: 256,
  /**
   * The most operations that one hand does in one level. More need fewer barriers, but keep the
   * other hands waiting longer. On that mechanism, modelled times from 8 to 16 are within 6%.
   */
  longestShare: 12,
} as const;

/** The bytes that a run may hold on a device by default. More make for fuller batches. */
export const MEMORY = {
  /** Little enough for any GPU, beside an app's own data. A judgement. */
  budget: 512 * 2 ** 20,
  /** On a device of our own whose buffers may be this large. A judgement. */
  mostBudget: 2 * 2 ** 30,
} as const;

/** How an ensemble is cut into batches. */
export const BATCHING = {
  /**
   * While the CPU judges one batch and another is read back, the GPU has the rest to work on. More
   * batches hide a slower readback, but each is smaller or takes more memory. A judgement.
   */
  mostBatches: 4,
  /**
   * Members are split into more batches only while each keeps this many. A thinner one leaves much
   * of a GPU idle, and takes nearly as long. This is about six times the EMEP members that the
   * modelled card holds at once.
   */
  fullSlots: 8192,
  /** The same on an emulator, where only the fixed cost of a submission counts. A judgement. */
  fullSlotsInSoftware: 64,
  /**
   * A larger batch fills a larger GPU, but keeps it waiting longer for the controller's turn, and
   * takes more memory. A judgement.
   */
  mostSlots: 16_384,
  /**
   * Room in a round for so many outputs a slot. A member with more waits a round, and each costs
   * memory in the readback. A judgement.
   */
  outputsPerSlot: 4,
  /** Where slots are few, outputs may take this many bytes all the same. A judgement. */
  spareOutputBytes: 256 << 10,
  /**
   * A batch that does not fit is tried at this share of its slots. A share nearer to 1 leaves less
   * memory unused, and takes more tries. A judgement.
   */
  shrinkage: 0.8,
} as const;

/**
 * How much work one submission may hold, in f32 operations, if every member takes the most sweeps
 * allowed. More makes for larger batches, but Windows resets a device after about 2 s.
 */
export const WATCHDOG = {
  /**
   * Half a second at 1e11 a second, taken for a weak integrated GPU, and a usual round has a third
   * of that. With 2e10, a batch of EMEP in df64 barely fills the modelled card, which then waits
   * for the attempt with most sweeps.
   */
  mostOperations: 5e10,
  /** A fifth of a second at 3e9 a second, taken for two cores of emulation. A judgement. */
  mostOperationsInSoftware: 6e8,
  /**
   * For one member, whose step may be a chain that no crew can share, at one operation a cycle at
   * best. A larger model goes to the CPU. A judgement.
   */
  mostOperationsInSequence: 4e8,
} as const;

export const PIPELINE_CACHE = {
  /**
   * A device holds on to the kernels of so many variants of models. Each takes the driver's memory,
   * and saves seconds of compiling when it is used again. A judgement.
   */
  mostVariants: 16,
} as const;
