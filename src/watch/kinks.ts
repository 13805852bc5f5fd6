// One kink of `abs`, `min` or `max` shows in a step's error. Two between the same nodes can make a
// window, such as max(0, 1 − abs(x)), that shows nowhere.
import { firstChange } from "../model/expressions/first-change.js";
import { RangeEvaluator } from "../model/expressions/interval.js";
import type { Program } from "../model/expressions/program.js";
import { PATIENCE, type Trial } from "./trial.js";

/** Kinks that are nearer than this in x are one, written twice. */
const SAME_PLACE = 1e-12;

export class Kinks {
  private readonly borders: RangeEvaluator;
  /** The side that each border is on, or 0 for one that is not followed in this step. */
  private readonly sides: Int8Array;

  constructor(
    program: Program,
    private readonly trial: Trial,
  ) {
    this.borders = new RangeEvaluator(program);
    this.sides = new Int8Array(this.borders.outputs.low.length);
  }

  /** A place between the first two kinks that have no node between them, if there are such. */
  hiddenPlace(): number | undefined {
    const { trial, sides, borders } = this;
    if (sides.length === 0 || !trial.whole(borders).holdAnyZero()) return undefined;
    // One that begins within the absolute tolerance of its kink may only be hovering there.
    const atStart = trial.around(borders, trial.start, 1, 0);
    for (let i = 0; i < sides.length; i++)
      sides[i] = atStart.holdsZero(i) ? 0 : Math.sign(atStart.low[i]);

    const { nodes } = trial;
    for (let n = 1; n < nodes.length; n++) {
      const first = this.#nextKink(nodes[n - 1], nodes[n]);
      if (first === undefined) continue;
      const past = Math.min(first + SAME_PLACE, nodes[n]);
      this.#noteSidesAt(past);
      const second = this.#nextKink(past, nodes[n]);
      if (second !== undefined) return (first + second) / 2;
    }
    return undefined;
  }

  #noteSidesAt(x: number): void {
    const { sides } = this;
    const values = this.trial.at(this.borders, x);
    for (let i = 0; i < sides.length; i++) if (sides[i] * values[i] < 0) sides[i] = -sides[i];
  }

  #nextKink(from: number, to: number): number | undefined {
    const keepSides = (a: number, b: number): boolean => {
      const { low, high } = this.trial.over(this.borders, a, b);
      return this.sides.every((side, i) => !(side * low[i] < 0 || side * high[i] < 0));
    };
    return firstChange(keepSides, from, to, PATIENCE);
  }
}
