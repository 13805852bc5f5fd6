// The figures are processor time for a step at rtol 1e-6, in Node 20 on a shared AMD EPYC with 32
// kB of instruction cache. Each is the best of 13 or more turns, and a range covers two such runs.
// Differences of up to 5% are noise. SAPRC-99 and MCM isoprene are in docs/mechanisms.md.

/** How the CPU back end cuts up long straight-line code. This changes no result. */
export const CPU_CODE = {
  /**
   * The operations and stores in one function. Shorter functions are compiled sooner, but pass more
   * values through memory. For 34 fully coupled states, compiling and the first solves took 0.7 to
   * 0.9 s, against 1.6 to 1.7 s uncut, though the median step was then 17 to 25% slower. With 100,
   * the beam's step was 13% slower. EMEP and SAPRC-99 ran alike from 100 up.
   */
  partWork: 1000,
  /**
   * A statement of the model's equations ends after so many operands or operations. Each end costs
   * a store, but more operands need more registers. On EMEP, SAPRC-99 and MCM isoprene, 3 was up to
   * 4% slower, 16 the same, and no limit 1 to 7% slower.
   */
  statementLength: 8,
  /**
   * This many values stay in registers between the statements of the equations, or of an unrolled
   * LU. With fewer, more are loaded again, and with more, the engine spills them. On the same three
   * models, 0 was 8 to 29% slower, and no limit up to 3% slower.
   */
  valuesInRegisters: 10,
} as const;

/** How the CPU back end generates a sparse LU. The first two change the last bits of results. */
export const CPU_LU = {
  /**
   * An LU with more entries runs from tables. Straight-line code reads no indices, but takes longer
   * to compile and outgrows the caches. Its step took 14% less time at 94 entries (Pollution),
   * about the same from 1,164 to 1,746 (copies of EMEP), and 10 to 24% more at 7,181 (MCM
   * isoprene).
   */
  mostUnrolledEntries: 1200,
  /**
   * Unrolled, a long sum is taken this many terms at a time. Each cut costs a store, but more terms
   * need more registers. On EMEP and SAPRC-99, 1 was 10 to 13% slower, 8 the same, and no limit 8
   * to 10% slower.
   */
  termsAtOnce: 4,
  /**
   * From tables, one pass of a solve serves up to this many pairs of stages. More pairs share the
   * reading of the tables, but each needs a register, and each count a function of its own. On MCM
   * isoprene, 1 was 18 to 28% slower, 2 was 9 to 12% slower, and 6 was 2 to 9% faster.
   */
  pairsAtOnce: 4,
} as const;
