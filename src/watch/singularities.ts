// Keeps a step from carrying a divisor through zero, or the base of a root or power out of its
// domain.
import { Outcome } from "../job/outcome.js";
import type { MemberState } from "../member/state.js";
import { firstChange } from "../model/expressions/first-change.js";
import { RangeEvaluator } from "../model/expressions/interval.js";
import type { Borders } from "../model/safeguards/borders.js";
import { ROOTS } from "../tuning/safeguards.js";
import { PATIENCE, type Trial } from "./trial.js";

/** What a step has run into, at the place x. `name` is its index in `Borders.names`. */
export interface Obstacle {
  readonly x: number;
  /** How the member ends if no shorter step avoids it. */
  readonly outcome: Outcome;
  readonly name: number;
}

/**
 * The derivatives are compared at this distance in x from a divisor's zero, and at 2, 4 and 8 times
 * it.
 */
const BESIDE_ZERO = 1e-9;
/** Toward a pole of order n their differences grow by 2ⁿ, and where they are smooth they halve. */
const LEAST_GROWTH = 1.8;
const MOST_GROWTH = 20;
/** Smaller differences than this share of a derivative are rounding. */
const LEAST_DIFFERENCE = 1e-3;
/** After so many tries it is taken as a pole, since very short steps no longer resolve the test. */
const POLES_TO_BE_SURE = 4;
/** A base may lie below zero by so many tolerances, which is more than the error control allows. */
const BASE_TOLERANCES = 2;

export class Singularities {
  readonly divisors: RangeEvaluator;
  private readonly bases: RangeEvaluator;
  private readonly derivatives: RangeEvaluator;

  constructor(
    private readonly borders: Borders,
    private readonly trial: Trial,
    private readonly slack: number,
  ) {
    this.divisors = new RangeEvaluator(borders.divisors.program);
    this.bases = new RangeEvaluator(borders.bases.program);
    this.derivatives = new RangeEvaluator(borders.derivatives);
  }

  /**
   * One that the trial meets, if it meets any. A condition may cut it just where that would begin.
   */
  find(member: MemberState, cut: number | undefined): Obstacle | undefined {
    const end = cut === undefined ? 0 : Math.max(cut - BESIDE_ZERO, this.trial.start);
    const { borders, trial } = this;
    const hasNegativeBase =
      borders.bases.names.length > 0 && trial.whole(this.bases).low.some(isNegative);
    return (hasNegativeBase ? this.#findLeftDomain(end) : undefined) ?? this.#findPole(member, end);
  }

  /** Gives a floor to the roots whose base ends the trial within its tolerance of zero. */
  raiseFloors(member: MemberState): void {
    const { floors } = this.borders.bases;
    if (floors.length === 0) return;
    const { parameters } = member;
    const { low, high } = this.trial.around(this.bases, 0, 1);
    for (const [root, at] of floors.entries()) {
      const floor = ROOTS.floor * (high[root] - low[root]);
      if (!(low[root] <= 0 && high[root] >= 0 && floor > ROOTS.leastRise * parameters[at]))
        continue;
      parameters[at] = floor;
      member.hasNewModes = true;
    }
  }

  #nodesUpTo(end: number): number[] {
    return [...this.trial.nodes.filter((x) => x < end), end];
  }

  #findLeftDomain(end: number): Obstacle | undefined {
    const { trial } = this;
    for (const x of this.#nodesUpTo(end).slice(1)) {
      const base = trial
        .around(this.bases, x, BASE_TOLERANCES * this.slack)
        .high.findIndex(isNegative);
      // It may lie in a branch that is not taken, or have a whole exponent.
      if (base >= 0 && trial.at(this.derivatives, x).some(Number.isNaN))
        return { x, outcome: Outcome.OutOfDomain, name: this.borders.bases.names[base] };
    }
    return undefined;
  }

  #findPole(member: MemberState, end: number): Obstacle | undefined {
    const { trial, divisors } = this;
    const { names } = this.borders.divisors;
    if (names.length === 0 || !trial.whole(divisors).holdAnyZero()) return undefined;
    const nodes = this.#nodesUpTo(end);
    const values = nodes.map((x) => trial.at(divisors, x).slice());
    for (let n = 1; n < nodes.length; n++) {
      for (const [i, name] of names.entries()) {
        const sign = Math.sign(values[n - 1][i]);
        if (!(sign * values[n][i] < 0)) continue;
        const keepsSign = (_: number, b: number): boolean => sign * trial.at(divisors, b)[i] > 0;
        const x = firstChange(keepsSign, nodes[n - 1], nodes[n], PATIENCE) as number;
        const isKnown = member.culprit === name && member.polesInRow >= POLES_TO_BE_SURE;
        member.polesInRow = isKnown || this.#blowsUpAt(x) ? member.polesInRow + 1 : 0;
        if (member.polesInRow > 0) return { x, outcome: Outcome.Pole, name };
      }
    }
    return undefined;
  }

  /**
   * A divisor's zero is harmless in a branch that is not taken, or where the dividend has one too.
   */
  #blowsUpAt(x: number): boolean {
    const values = [1, 2, 4, 8].map((distance) =>
      this.trial.at(this.derivatives, x - distance * BESIDE_ZERO).slice(),
    );
    return values[0].some((nearest, row) => {
      const [near, middle, far] = [0, 1, 2].map((n) => values[n][row] - values[n + 1][row]);
      const growsAsAtPole = (growth: number): boolean =>
        growth > LEAST_GROWTH && growth < MOST_GROWTH;
      const isLarge = Math.abs(near) > LEAST_DIFFERENCE * Math.abs(nearest);
      return isLarge && growsAsAtPole(near / middle) && growsAsAtPole(middle / far);
    });
  }
}

function isNegative(value: number): boolean {
  return value < 0;
}
