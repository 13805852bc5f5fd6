import { TERM } from "../backends/interface.js";
import type { Scheme } from "../method/scheme.js";

/**
 * The polynomial of a member's accepted step, for some of its states, as fetched from the back end.
 * Its variable x counts h from the step's end, so the step runs from −advance to 0.
 */
export class StepPolynomial {
  /** Each term has a number for every sampled state: see TERM. */
  readonly terms: Float64Array;
  /** 0 for a step of no length, such as the initial state. */
  h = NaN;
  /** The step ends this long after its piece began, or before it if time runs backward. */
  elapsed = NaN;
  pieceStart = NaN;

  constructor(
    public scheme: Scheme,
    private readonly sampled: Uint32Array,
    highestOrder: number,
  ) {
    this.terms = new Float64Array((TERM.differences + highestOrder) * sampled.length);
  }

  get start(): number {
    return this.h === 0 ? 0 : -this.scheme.advance;
  }

  timeAt(x: number): number {
    return this.pieceStart + (this.elapsed + x * this.h);
  }

  /** The x of a time that the step has reached. */
  placeOf(time: number): number {
    return this.h === 0 ? 0 : Math.min(0, (time - this.pieceStart - this.elapsed) / this.h);
  }

  /** Writes the sampled states at x to their places in a whole state. */
  evaluate(x: number, y: Float64Array): void {
    const { terms, sampled } = this;
    const { order, points } = this.scheme;
    // At the end the differences count for nothing, and a step of no length has none.
    const degree = x === 0 ? 0 : order;
    for (let i = 0; i < sampled.length; i++) {
      let increment = 0;
      for (let j = degree - 1; j >= 0; j--) {
        const difference = terms[(TERM.differences + j) * sampled.length + i];
        increment = (increment + difference) * (x - points[j]);
      }
      y[sampled[i]] = terms[TERM.state * sampled.length + i] + increment;
    }
  }
}
