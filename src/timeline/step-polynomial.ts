import { TERM } from "../backends/interface.js";
import type { Scheme } from "../method/scheme.js";
import type { Ranges } from "../model/expressions/interval.js";

/**
 * The polynomial of a member's step, for some of its states, as fetched from the back end. Its
 * variable x counts h from the step's end, so the step runs from −advance to 0.
 */
export class StepPolynomial {
  /** Each term has a number for every sampled state: see TERM. */
  readonly terms: Float64Array;
  /** 0 for a step of no length, such as the initial state. */
  h = NaN;
  /** x = 0 is this long after the piece began, or before it if time runs backward. */
  elapsed = NaN;
  pieceStart = NaN;
  /** The x at which the member left the step: 0, unless a condition cut it short. */
  end = 0;
  /** Whether its differences count for nothing. */
  isHeld = false;

  constructor(
    public scheme: Scheme,
    readonly sampled: Uint32Array,
    highestOrder: number,
  ) {
    this.terms = new Float64Array((TERM.differences + highestOrder) * sampled.length);
  }

  get start(): number {
    return this.h === 0 ? 0 : -this.scheme.advance;
  }

  /** Makes a step of no length last up to a time, with its state as it is. */
  holdUntil(time: number): void {
    this.elapsed = time - this.pieceStart;
    this.h = this.elapsed / this.scheme.advance;
    this.isHeld = true;
  }

  timeAt(x: number): number {
    return this.pieceStart + (this.elapsed + x * this.h);
  }

  /** The x of a time that the step has reached. */
  placeOf(time: number): number {
    return this.h === 0 ? 0 : Math.min(this.end, (time - this.pieceStart - this.elapsed) / this.h);
  }

  /** Writes the sampled states at x to their places in a whole state. */
  evaluate(x: number, y: Float64Array | number[]): void {
    const { sampled } = this;
    for (let i = 0; i < sampled.length; i++) y[sampled[i]] = this.#valueOf(i, x);
  }

  /** Likewise their ranges from `a` up to `b`, which are exact for a state that is monotonic. */
  enclose(a: number, b: number, y: Ranges): void {
    const { sampled } = this;
    for (let i = 0; i < sampled.length; i++) {
      const first = this.#valueOf(i, a);
      const last = a === b ? first : this.#valueOf(i, b);
      const bend = a === b ? 0 : this.#mostCurvature(i, a, b) * (b - a) ** 2;
      const bulge = Math.abs(last - first) >= bend / 2 ? 0 : bend / 8;
      y.set(sampled[i], Math.min(first, last) - bulge, Math.max(first, last) + bulge);
    }
  }

  #valueOf(i: number, x: number): number {
    const { terms } = this;
    const count = this.sampled.length;
    const { order, points } = this.scheme;
    let increment = 0;
    // At the end the differences count for nothing, and a step of no length has none.
    for (let j = (x === 0 || this.isHeld ? 0 : order) - 1; j >= 0; j--)
      increment = (increment + terms[(TERM.differences + j) * count + i]) * (x - points[j]);
    return terms[TERM.state * count + i] + increment;
  }

  /** A bound on the second derivative, by Horner's rule on sizes. */
  #mostCurvature(i: number, a: number, b: number): number {
    const { terms } = this;
    const { order, points } = this.scheme;
    let size = 0;
    let slope = 0;
    let curvature = 0;
    for (let j = order - 1; j >= 0; j--) {
      const distance = Math.max(b - points[j], points[j] - a);
      size += Math.abs(terms[(TERM.differences + j) * this.sampled.length + i]);
      curvature = curvature * distance + 2 * slope;
      slope = slope * distance + size;
      size *= distance;
    }
    return curvature;
  }
}
