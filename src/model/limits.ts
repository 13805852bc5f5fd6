/**
 * Sizes past which a model is refused, each far above real use. docs/models.md lists them for
 * users.
 */
export const LIMITS = {
  states: 10_000,
  /** Characters in one expression. */
  expressionLength: 1_000_000,
  /** Brackets, calls, signs, powers and conditionals inside one another. */
  expressionDepth: 200,
  /** Distinct calls of functions that one expression leads to, once they are written out. */
  calls: 100_000,
  /** Points of one table. */
  tablePoints: 1_000_000,
  /** Firings that wait for their delays in one member, besides one for each event that has one. */
  waitingFirings: 64,
  /** Distinct operations in the equations and their Jacobian. */
  operations: 2_000_000,
  /** Multiply-adds in one sparse factorisation. */
  eliminationWork: 20_000_000,
  /**
   * States of a model that is past that limit. Only the GPU's dense LU does without the sparse
   * plan, and a larger one takes longer than the GPU's watchdog allows for a step.
   */
  tightlyCoupledStates: 843,
  /** States of a model whose matrix is stored densely. */
  denseStates: 2_000,
  /**
   * Characters in all files of a mechanism, and again in its expressions once the rate laws are
   * written out.
   */
  mechanismLength: 20_000_000,
  /** XML elements inside one another. */
  elementDepth: 1000,
  /** Times that a mechanism includes a file. */
  includes: 500,
  /** Statements of a mechanism's code, with each subroutine counted at each call. */
  statements: 500_000,
} as const;
