// Finds where a sliding member leaves its border. Its place in the layer shows that only at the
// nodes, since the layer is as thin as the error between them. The speeds with which the two sides
// would take it away show it everywhere, as far as the states' tolerances let them be known.
import { firstChange } from "../model/expressions/first-change.js";
import { RangeEvaluator } from "../model/expressions/interval.js";
import type { Borders } from "../model/safeguards/borders.js";
import type { Modes } from "./modes.js";
import { PATIENCE, type Trial } from "./trial.js";

/** Each layer has two escapes: downward, and then upward. */
const downward = (layer: number): number => 2 * layer;
const upward = (layer: number): number => 2 * layer + 1;

export class Slides {
  private readonly escapes: RangeEvaluator;
  /** For the step in hand: by how much the states' tolerances leave each escape in doubt. */
  private readonly doubts: Float64Array;

  constructor(
    private readonly borders: Borders,
    private readonly trial: Trial,
    private readonly modes: Modes,
    private readonly gaps: RangeEvaluator,
  ) {
    this.escapes = new RangeEvaluator(borders.escapes);
    this.doubts = new Float64Array(this.escapes.outputs.low.length);
  }

  /** The first x that is past the end of a slide. `thresholds` are those of `Crossings`. */
  firstEnd(thresholds: Float64Array): number | undefined {
    if (!this.modes.slideAnywhere) return undefined;
    this.#weighDoubts();
    const leaves = this.#leavingOfLayer(thresholds);
    const noSideLetsGo = (a: number, b: number): boolean => {
      const { high } = this.trial.over(this.escapes, a, b);
      return this.borders.layers.every((_, layer) => this.#sideThatLetsGo(layer, high) === 0);
    };
    return firstChange(noSideLetsGo, this.trial.start, leaves ?? 0, PATIENCE) ?? leaves;
  }

  /** The side to which a sliding condition's member goes at x: 1 or −1, or 0 if it stays. */
  sideTaken(k: number, x: number, threshold: number): number {
    const { trial, modes, doubts } = this;
    const { layer } = this.borders.conditions.each[k];
    const escapes = trial.at(this.escapes, x);
    const isHeld = [downward(layer), upward(layer)].every((i) => escapes[i] < -doubts[i]);
    if (isHeld) return 0;
    const gap = trial.at(this.gaps, x)[k];
    const sideOfLayer = modes.margin(k, gap) < threshold ? modes.sideInLayer(k, gap) : 0;
    return this.#sideThatLetsGo(layer, escapes) || sideOfLayer;
  }

  #weighDoubts(): void {
    const { trial, doubts } = this;
    doubts.fill(0);
    for (const x of [trial.start, 0]) {
      const { low, high } = trial.around(this.escapes, x, 1 / 2);
      for (let i = 0; i < doubts.length; i++) doubts[i] = Math.max(doubts[i], high[i] - low[i]);
    }
  }

  #sideThatLetsGo(layer: number, escapes: readonly number[]): number {
    const { doubts } = this;
    if (escapes[upward(layer)] > doubts[upward(layer)]) return 1;
    return escapes[downward(layer)] > doubts[downward(layer)] ? -1 : 0;
  }

  #leavingOfLayer(thresholds: Float64Array): number | undefined {
    const { nodes, isFirst } = this.trial;
    const staysAt = (x: number): boolean =>
      thresholds.every((least, k) => !this.modes.slides(k) || this.sideTaken(k, x, least) === 0);
    const outside = nodes.findIndex((x) => !staysAt(x));
    if (outside < 1) return undefined;
    // A starter's stages overshoot, as it falls into the layer.
    if (isFirst && staysAt(0)) return undefined;
    return firstChange((_, x) => staysAt(x), nodes[outside - 1], nodes[outside], PATIENCE);
  }
}
