// Finds the first place in a trial step at which a locked condition no longer holds.
import { firstChange } from "../model/expressions/first-change.js";
import type { RangeEvaluator } from "../model/expressions/interval.js";
import type { Modes } from "./modes.js";
import type { Slides } from "./slides.js";
import { PATIENCE, type Trial } from "./trial.js";

export interface Change {
  /** The index of the condition, and its gap. */
  readonly k: number;
  readonly gap: number;
  /** If it slid: the side to which the member goes, 1 or −1. Otherwise 0. */
  readonly side: number;
}

export class Crossings {
  /** The margin below which each condition has changed. */
  private readonly thresholds: Float64Array;
  private readonly hasSegments: boolean;

  constructor(
    private readonly trial: Trial,
    private readonly modes: Modes,
    private readonly gaps: RangeEvaluator,
    private readonly slides: Slides,
  ) {
    this.thresholds = new Float64Array(modes.count);
    this.hasSegments = this.thresholds.some((_, k) => modes.isSegment(k));
  }

  /** The first x that is past a change, if there is one. */
  first(): number | undefined {
    const { trial, modes, thresholds } = this;
    const { start } = trial;
    thresholds.fill(0);
    if (this.#holdOver(start, 0) && !this.modes.slideAnywhere) return undefined;

    // A step that begins on a border may begin a rounding beyond it.
    const atStart = trial.at(this.gaps, start);
    for (let k = 0; k < modes.count; k++) thresholds[k] = Math.min(0, modes.margin(k, atStart[k]));
    this.#giveSegmentsRoom();
    const endOfSlide = this.slides.firstEnd(thresholds);
    return this.#firstLocked(endOfSlide ?? 0) ?? endOfSlide;
  }

  /** The conditions that the last search finds changed at x. */
  changesAt(x: number): Change[] {
    const { modes, thresholds } = this;
    return Array.from(this.trial.at(this.gaps, x)).flatMap((gap, k) => {
      const side = modes.slides(k) ? this.slides.sideTaken(k, x, thresholds[k]) : 0;
      const hasChanged = modes.slides(k) ? side !== 0 : modes.margin(k, gap) < thresholds[k];
      return hasChanged ? { k, gap, side } : [];
    });
  }

  /**
   * A member may come to rest just at a table's point. So a step that begins within a tolerance of
   * one keeps its segment for that much further.
   */
  #giveSegmentsRoom(): void {
    const { trial, modes, thresholds } = this;
    if (!this.hasSegments) return;
    const { low, high } = trial.around(this.gaps, trial.start, 1 / 2);
    for (let k = 0; k < modes.count; k++) {
      const isNear = modes.isSegment(k) && modes.margin(k, low[k], high[k]) <= 0;
      if (isNear) thresholds[k] = Math.min(thresholds[k], low[k] - high[k]);
    }
  }

  #firstLocked(end: number): number | undefined {
    const { start, nodes } = this.trial;
    const hold = (a: number, b: number): boolean => this.#holdOver(a, b);
    const x = firstChange(hold, start, end, PATIENCE);
    // A state that leaves a border from rest has a polynomial that may first dip the wrong way.
    const isDip = x !== undefined && x < nodes[1] && nodes[1] < end && this.#isOnlyDip(x);
    return isDip ? firstChange(hold, nodes[1], end, PATIENCE) : x;
  }

  /**
   * Whether all that changes at x was on its border at the start, and holds again at the next node.
   */
  #isOnlyDip(x: number): boolean {
    const { trial, modes, gaps } = this;
    if (!this.#holdOver(trial.nodes[1], trial.nodes[1])) return false;
    const changed = this.changesAt(x);
    const { low, high } = trial.around(gaps, trial.start, 1);
    return changed.every(({ k }) => modes.margin(k, low[k], high[k]) <= 0);
  }

  /** Whether the conditions that do not slide hold from `a` up to `b`. */
  #holdOver(a: number, b: number): boolean {
    const { modes, thresholds } = this;
    const { low, high } = this.trial.over(this.gaps, a, b);
    for (let k = 0; k < modes.count; k++)
      if (!modes.slides(k) && modes.margin(k, low[k], high[k]) < thresholds[k]) return false;
    return true;
  }
}
