// Finds the first place in a trial step at which a locked condition no longer holds.
import { firstChange } from "../model/expressions/first-change.js";
import type { RangeEvaluator } from "../model/expressions/interval.js";
import type { Modes } from "./modes.js";
import { PATIENCE, type Trial } from "./trial.js";

export class Crossings {
  /** The margin below which each condition has changed. */
  private readonly thresholds: Float64Array;

  constructor(
    private readonly trial: Trial,
    private readonly modes: Modes,
    private readonly gaps: RangeEvaluator,
  ) {
    this.thresholds = new Float64Array(modes.count);
  }

  /** The first x that is past a change, if there is one. */
  first(): number | undefined {
    const { trial, modes, thresholds } = this;
    const { start, nodes } = trial;
    thresholds.fill(0);
    if (this.holdOver(start, 0, false) && !this.modes.slideAnywhere) return undefined;

    // A step that begins on a border may begin a rounding beyond it.
    const atStart = trial.at(this.gaps, start);
    for (let k = 0; k < modes.count; k++) thresholds[k] = Math.min(0, modes.margin(k, atStart[k]));
    const leavesLayer = this.leavingOfLayer(nodes);
    return this.firstLocked(leavesLayer ?? 0) ?? leavesLayer;
  }

  /**
   * Whether the last search found this condition changed, given its gap at the place that it gave.
   */
  hasChanged(k: number, gap: number): boolean {
    return this.modes.margin(k, gap) < this.thresholds[k];
  }

  private firstLocked(end: number): number | undefined {
    const { start, nodes } = this.trial;
    const hold = (a: number, b: number): boolean => this.holdOver(a, b, false);
    const x = firstChange(hold, start, end, PATIENCE);
    // A state that leaves a border from rest has a polynomial that may first dip the wrong way.
    const isDip = x !== undefined && x < nodes[1] && nodes[1] < end && this.isOnlyDip(x);
    return isDip ? firstChange(hold, nodes[1], end, PATIENCE) : x;
  }

  /**
   * Whether all that changes at x was on its border at the start, and holds again at the next node.
   */
  private isOnlyDip(x: number): boolean {
    const { trial, modes, gaps } = this;
    if (!this.holdOver(trial.nodes[1], trial.nodes[1], false)) return false;
    const changed = [...trial.at(gaps, x).entries()].filter(([k, gap]) => this.hasChanged(k, gap));
    const { low, high } = trial.around(gaps, trial.start, 1);
    return changed.every(([k]) => modes.margin(k, low[k], high[k]) <= 0);
  }

  /** A layer is as thin as the error between nodes, so only the nodes can tell that it is left. */
  private leavingOfLayer(nodes: readonly number[]): number | undefined {
    if (!this.modes.slideAnywhere) return undefined;
    const staysAt = (_: number, x: number): boolean => this.holdOver(x, x, true);
    const outside = nodes.findIndex((x) => !staysAt(x, x));
    if (outside < 1) return undefined;
    // A starter's stages overshoot, as it falls into the layer.
    if (this.trial.isFirst && staysAt(0, 0)) return undefined;
    return firstChange(staysAt, nodes[outside - 1], nodes[outside], PATIENCE);
  }

  /** Whether the conditions that slide, or else those that do not, hold from `a` up to `b`. */
  private holdOver(a: number, b: number, sliding: boolean): boolean {
    const { modes, thresholds } = this;
    const { low, high } = this.trial.over(this.gaps, a, b);
    for (let k = 0; k < modes.count; k++)
      if (modes.slides(k) === sliding && modes.margin(k, low[k], high[k]) < thresholds[k])
        return false;
    return true;
  }
}
