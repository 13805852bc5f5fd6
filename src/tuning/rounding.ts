// docs/tuning.md says how the figures here were measured, and how to read them.

/**
 * How the GPU's kernels sample the rounding of a step, and weigh what comes of it. A weight that is
 * too low lets members lose digits in silence, and one that is too high moves sound members out of
 * f32. The traps and random systems of test/accuracy hold them to a loss of one digit. As they are,
 * 43% of the measured runs stay in f32, and the worst is 1.2 digits behind the CPU.
 */
export const ROUNDING_MODEL = {
  /**
   * The factor on the sample of f's rounding, which a step averages over its stages. Measured: 0
   * keeps 51% in f32 and loses 2.8 digits, and 1 keeps 40% and loses 0.6.
   */
  inDerivative: 0.35,
  /**
   * That on the increment's. Few steps make most of it, and their samples may be small by chance.
   * It was set on a titration of nearly equal amounts. Measured: 0 keeps 45% and 36 keeps 42%, and
   * neither changes the worst loss.
   */
  inIncrement: 12,
  /**
   * What a step that doubles adds to that. It rises with the growth to the power order + 2.
   * Measured: 0 keeps 57% and loses 2.2 digits on a decay that leaves a small rest, and 30 keeps
   * 38%.
   */
  inGrowth: 10,
  /**
   * The part of each random factor that never changes, as the rounding of a state at rest does not.
   * Without it, such errors would seem to cancel. A judgement. Measured: 0 and 1 keep as many, and
   * lose as much.
   */
  steady: 0.35,
  /**
   * A sample stands for a whole step, but a stiff component feels only γh of it. A step is ℓh long,
   * so this is about γ/ℓ at order 4. Measured: 0 and 1 keep as many, and lose as much.
   */
  whenStiff: 0.2,
  /**
   * Where a problem magnifies truncation errors too, more precision would not help. So rounding is
   * allowed this share of the truncation error so far, on top of the tolerance. Measured: of 24
   * runs of Van der Pol, 9 stay in f32. With 0 none does, and with 1, 18 do and lose 0.1 digits
   * more.
   */
  besideTruncation: 0.3,
  /**
   * Only the part of the truncation error beyond so many tolerances counts for that, since rounding
   * shows in its estimate too and would excuse itself. A judgement. Measured: 0 and 160 keep about
   * as many, and lose as much.
   */
  leastTruncation: 40,
  /**
   * The largest correction, in units of the tolerance, that rounding can excuse. Lower rejects
   * steps that no shorter one would better, and higher accepts sweeps that have not converged. A
   * judgement. Measured: 0 and 8 keep as many, at the same work.
   */
  stall: 2,
} as const;

/** How much estimated rounding a member may have before it moves to a higher precision. */
export const ROUNDING_GUARD = {
  /**
   * In a saved value, in units of its tolerance. It aims to lose at most a digit against the CPU.
   * Measured: 1 keeps 36% in f32 and loses 0.6 digits. 8 keeps 53%, and five runs lose over a digit
   * instead of one.
   */
  mostWhenSaved: 2.75,
  /**
   * A looser rtol than this allows no more. So much rounding is mostly small terms that sums
   * swallow, which the estimate underrates. A judgement. Measured: with no such limit, 44% of the
   * traps' runs stay instead of 36%, and lose no more.
   */
  loosestRtol: 1e-4,
  /**
   * Between saved times, in units of the tolerance. A collapsing state may soon forget it, so lower
   * moves members that would end right, as the traps in test/accuracy/ show. Higher goes on with a
   * state that may be past recovery. A judgement: the measured runs meet `mostWhenSaved` first.
   */
  mostInPassing: 100,
  /**
   * And as a share of the state. The estimate is linear, so it follows only a small error
   * faithfully. A judgement, as above.
   */
  mostShareInPassing: 0.03,
  /**
   * The estimate can be low by chance, so it falls by no more than this factor in a step. Higher
   * moves members for rounding that they have forgotten. A judgement. Measured: 0 changes no run of
   * the traps or of the random network.
   */
  memory: 0.88,
  /**
   * The rounding of t may be this share of rtol times the span. Higher lets a span far from zero
   * shift its forcing visibly, and lower sends more members to the CPU. A judgement: two digits
   * below the tolerance.
   */
  mostInTime: 0.01,
} as const;
