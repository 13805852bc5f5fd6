// The modes of the locked conditions, which lie among a member's parameters. Each holds for as long
// as its condition's gap stays between two limits.
import { segmentAt, startOf } from "../model/expressions/table.js";
import type { Borders, ConditionBorder, LayerBorder } from "../model/safeguards/borders.js";
import { MODE } from "../model/safeguards/modes.js";

export class Modes {
  readonly count: number;
  /** The parameters of the member in hand. */
  values!: Float64Array;
  private readonly conditions: readonly ConditionBorder[];
  private readonly layers: readonly LayerBorder[];
  private readonly unlocked: number;

  constructor({ conditions, layers, firstMode }: Borders) {
    this.conditions = conditions.each;
    this.count = this.conditions.length;
    this.layers = layers;
    this.unlocked = firstMode + MODE.unlocked;
  }

  get areUnlocked(): boolean {
    return this.values[this.unlocked] !== 0;
  }

  set areUnlocked(unlocked: boolean) {
    this.values[this.unlocked] = unlocked ? 1 : 0;
  }

  get slideAnywhere(): boolean {
    return this.layers.some(({ slope }) => this.values[slope] !== 0);
  }

  slides(k: number): boolean {
    const layer = this.#layerOf(k);
    return layer !== undefined && this.values[layer.slope] !== 0;
  }

  isSegment(k: number): boolean {
    return this.conditions[k].table !== undefined;
  }

  /** Those that slide together with a condition, itself included. None if it cannot slide. */
  sharingLayerWith(k: number): readonly number[] {
    return this.#layerOf(k)?.conditions ?? [];
  }

  /** How far a gap is inside its limits. It is negative where the mode no longer holds. */
  margin(k: number, low: number, high = low): number {
    const { kind, mode, ratio, table } = this.conditions[k];
    const level = this.values[mode];
    if (table) return Math.min(low - startOf(table, level), startOf(table, level + 1) - high);
    if (kind === "floor") return Math.min(low - level, level + 1 - high);
    if (!this.slides(k)) return level === 1 ? low : -high;
    const { offset, slope } = this.#layerOf(k) as LayerBorder;
    const thickness = Math.abs(ratio) / this.values[slope];
    const below = thickness * (ratio > 0 ? offset : 1 - offset);
    return Math.min(low + below, thickness - below - high);
  }

  /** Locks a condition to the value that it has at this gap. If it slid, so do all in its layer. */
  lock(k: number, gap: number): void {
    const { kind, mode, table } = this.conditions[k];
    if (table) {
      this.values[mode] = segmentAt(table, gap);
    } else if (this.slides(k)) {
      this.leaveLayer(k, this.sideInLayer(k, gap));
    } else if (kind === "floor") {
      this.values[mode] = Math.floor(gap);
    } else {
      this.values[mode] = Number(kind === "less" ? gap > 0 : gap >= 0);
    }
  }

  /** 1 if a sliding condition's gap lies in or past the upper half of its layer, and else −1. */
  sideInLayer(k: number, gap: number): number {
    const { offset, slope } = this.#layerOf(k) as LayerBorder;
    return offset + (this.values[slope] * gap) / this.conditions[k].ratio > 1 / 2 ? 1 : -1;
  }

  leaveLayer(k: number, side: number): void {
    this.#setLayer(this.#layerOf(k) as LayerBorder, side, 0);
  }

  /** `thickness` is in terms of this condition's gap. */
  slide(k: number, thickness: number): void {
    this.#setLayer(
      this.#layerOf(k) as LayerBorder,
      -1,
      Math.abs(this.conditions[k].ratio) / thickness,
    );
  }

  /** Keeps the layers as they are, for the outputs of the step that was taken with them. */
  keepLayers(): void {
    for (const { slope, lastSlope } of this.layers) this.values[lastSlope] = this.values[slope];
  }

  #setLayer(layer: LayerBorder, side: number, slope: number): void {
    this.values[layer.slope] = slope;
    for (const k of layer.conditions) {
      const { mode, ratio } = this.conditions[k];
      this.values[mode] = Number(side * ratio > 0);
    }
  }

  #layerOf(k: number): LayerBorder | undefined {
    const { layer } = this.conditions[k];
    return layer < 0 ? undefined : this.layers[layer];
  }
}
