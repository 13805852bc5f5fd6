import type { Statistic } from "../job/job.js";
import { evaluatorOf, type Program } from "../model/expressions/program.js";
import { maximumOver, meanOver, smoothStretches, type Curve } from "./statistics.js";
import type { StepPolynomial } from "../timeline/step-polynomial.js";

/** Where expressions are evaluated: on one member's step, with its parameters. */
export interface Place {
  step: StepPolynomial;
  parameters: Float64Array;
  /** Room for the state, and then for the statistics. */
  readonly y: Float64Array;
}

export function curveOf(program: Program, place: Place, sign = 1): Curve {
  const evaluate = evaluatorOf(program);
  const out = new Float64Array(1);
  return (x) => {
    place.step.evaluate(x, place.y);
    evaluate(place.step.timeAt(x), place.y, place.parameters, out);
    return sign * out[0];
  };
}

/**
 * A statistic of an expression over the run. Each member has a running total for it: the maximum or
 * the mean so far.
 */
export class RunningStatistic {
  private readonly kind: Statistic["kind"];
  private readonly isExtreme: boolean;
  /** −1 for a minimum, which is the maximum of the negated expression, negated. */
  private readonly sign: number;
  private readonly curve: Curve;
  private readonly borders: readonly Curve[];

  constructor(
    { kind, program, borders }: Statistic,
    place: Place,
    private readonly rtol: number,
  ) {
    this.kind = kind;
    this.isExtreme = kind === "max" || kind === "min";
    this.sign = kind === "min" ? -1 : 1;
    this.curve = curveOf(program, place, this.sign);
    this.borders = borders.map((border) => curveOf(border, place));
  }

  get initialTotal(): number {
    return this.isExtreme ? -Infinity : 0;
  }

  /**
   * The total after a part of the step. That part takes the time `length`, and brings the time that
   * is covered up to `covered`.
   */
  extend(total: number, from: number, to: number, length: number, covered: number): number {
    if (this.isExtreme) {
      return length > 0 ? this.#maximum(from, to, total) : Math.max(total, this.curve(to));
    }
    if (length > 0) {
      const before = covered > length ? total : 0;
      return before + ((this.#mean(from, to) - before) * length) / covered;
    }
    return covered === 0 ? this.curve(to) : total;
  }

  /** `elapsed` is the time that the total covers, and negative in a backward run. */
  valueOf(total: number, elapsed: number): number {
    if (this.kind !== "integral") return this.sign * total;
    return elapsed === 0 ? 0 : elapsed * total;
  }

  #maximum(from: number, to: number, best: number): number {
    for (const [a, b] of smoothStretches(this.borders, from, to, this.rtol)) {
      best = maximumOver(this.curve, a, b, best, this.rtol);
    }
    return best;
  }

  #mean(from: number, to: number): number {
    let integral = 0;
    let length = 0;
    for (const [a, b] of smoothStretches(this.borders, from, to, this.rtol)) {
      integral += (b - a) * meanOver(this.curve, a, b, this.rtol);
      length += b - a;
    }
    return length > 0 ? integral / length : this.curve(to);
  }
}
