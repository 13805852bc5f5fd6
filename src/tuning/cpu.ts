/** How the CPU back end cuts up long straight-line code. */
export const CPU_CODE = {
  /** The operations in one function. An engine's time to optimise it grows faster than that. */
  partWork: 1000,
} as const;

/** How the CPU back end generates a sparse LU. */
export const CPU_LU = {
  /** An LU with more entries runs from tables, since its code would outgrow the caches. */
  mostUnrolledEntries: 1200,
  /** Unrolled, a long sum is taken this many terms at a time, which must fit in registers. */
  termsAtOnce: 4,
  /** Unrolled, this many values stay in registers from one statement to the next. */
  valuesInRegisters: 10,
  /** From tables, a solve takes up to this many pairs of stages in one pass. */
  pairsAtOnce: 4,
} as const;
