// Equations can change their nature within one tolerance: friction of the form tanh(v/ε) does, with
// ε below the tolerance of v. Their Jacobian is then enormous, so the sweeps' corrections and the
// estimated error are tiny even when the state is far from right. There the tolerances are
// tightened.
import { ROUNDOFF } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import type { RangeEvaluator, Ranges } from "../model/expressions/interval.js";
import { locatesEvents } from "../model/safeguards/borders.js";
import { STRICTNESS } from "../tuning/safeguards.js";
import type { Trial } from "./trial.js";

const { mostChange, nearest, factor } = STRICTNESS;

/** Whether one expression changes too much, by its range. */
type IsBlurred = (ranges: Ranges, i: number) => boolean;

const isDivisorBlurred: IsBlurred = ({ low, high }, i) =>
  high[i] - low[i] > mostChange * Math.max(low[i], -high[i]);

const isFeatureBlurred: IsBlurred = ({ low, high }, i) =>
  Math.min(high[i], nearest) - low[i] > mostChange;

export class Strictness {
  /** The least share of the tolerances that the arithmetic can keep to. */
  readonly attainable: number;
  /**
   * The least that is looked for. Where a higher precision could keep to more, that is looked for
   * too.
   */
  private readonly least: number;
  private readonly whenSliding: number;
  private readonly most: number;

  constructor(
    { rtol, borders }: Job,
    { precision }: Rung,
    private readonly trial: Trial,
    private readonly divisors: RangeEvaluator,
    private readonly features: RangeEvaluator,
  ) {
    const leastIn = (roundoff: number): number =>
      Math.min(1, Math.max(STRICTNESS.least, (STRICTNESS.leastRoundoffs * roundoff) / rtol));
    this.attainable = leastIn(ROUNDOFF[precision]);
    this.least = leastIn(ROUNDOFF.f64);
    this.most = locatesEvents(borders) ? Math.max(this.attainable, STRICTNESS.withEvents) : 1;
    // Rounding blurs a member's place in its layer, and so its derivatives, by roundoff over rtol.
    // The steps must not be asked for more than that leaves.
    const blur = ROUNDOFF[precision] / rtol;
    this.whenSliding = Math.min(1, Math.max(STRICTNESS.whenSliding, blur / rtol));
  }

  /** The share of the tolerances that resolves the equations at the trial's end. */
  needed(slides: boolean): number {
    const forDivisors = this.#shareFor(this.divisors, isDivisorBlurred);
    const forFeatures = this.#shareFor(this.features, isFeatureBlurred);
    const forLayer = slides ? this.whenSliding : 1;
    return Math.min(forDivisors, forFeatures, forLayer, this.most);
  }

  #shareFor(expressions: RangeEvaluator, isBlurred: IsBlurred): number {
    const count = expressions.outputs.low.length;
    if (count === 0) return 1;
    const ranges = this.trial.around(expressions, 0, 1);
    let blurred: number[] | undefined;
    for (let i = 0; i < count; i++) if (isBlurred(ranges, i)) (blurred ??= []).push(i);
    return blurred ? this.#shareThatResolves(expressions, isBlurred, blurred) : 1;
  }

  /** Those that not even the least share resolves are left to the error control. */
  #shareThatResolves(expressions: RangeEvaluator, isBlurred: IsBlurred, blurred: number[]): number {
    let needed = 1;
    for (let share = 1 / factor; blurred.length > 0 && share >= this.least; share /= factor) {
      const ranges = this.trial.around(expressions, 0, share);
      const left = blurred.filter((i) => isBlurred(ranges, i));
      if (left.length < blurred.length) needed = share;
      blurred = left;
    }
    return needed;
  }
}
