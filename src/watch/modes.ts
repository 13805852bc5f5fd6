// The modes, which lie among a member's parameters. That of a locked condition holds for as long as
// its gap stays between two limits.
import type { Borders } from "../model/safeguards/borders.js";
import { CONDITION_MODE, MODE, type ConditionKind } from "../model/safeguards/locks.js";

export class Modes {
  readonly count: number;
  /** The parameters of the member in hand. */
  values!: Float64Array;
  private readonly kinds: readonly ConditionKind[];
  private readonly firstMode: number;
  private readonly firstOfConditions: number;

  constructor({ conditions, bases, firstMode }: Borders) {
    this.kinds = conditions.kinds;
    this.count = this.kinds.length;
    this.firstMode = firstMode;
    this.firstOfConditions = firstMode + MODE.end + bases.names.length;
  }

  get areUnlocked(): boolean {
    return this.values[this.firstMode + MODE.unlocked] !== 0;
  }

  set areUnlocked(unlocked: boolean) {
    this.values[this.firstMode + MODE.unlocked] = unlocked ? 1 : 0;
  }

  get slideAnywhere(): boolean {
    for (let k = 0; k < this.count; k++) if (this.slides(k)) return true;
    return false;
  }

  slides(k: number): boolean {
    return this.slopeOf(k) !== 0;
  }

  canSlide(k: number): boolean {
    return this.kinds[k] !== "floor";
  }

  /** How far a gap is inside its limits. It is negative where the mode no longer holds. */
  margin(k: number, low: number, high = low): number {
    const level = this.values[this.placeOf(k) + CONDITION_MODE.level];
    const slope = this.slopeOf(k);
    if (slope !== 0) return Math.min(low + level / slope, (1 - level) / slope - high);
    if (this.kinds[k] === "floor") return Math.min(low - level, level + 1 - high);
    return level === 1 ? low : -high;
  }

  /** Locks a condition to the value that it has at this gap. */
  lock(k: number, gap: number): void {
    const kind = this.kinds[k];
    const holds = kind === "less" ? gap > 0 : gap >= 0;
    this.set(k, kind === "floor" ? Math.floor(gap) : Number(holds), 0);
  }

  /** The layer lies on the side of the border where the condition differs from its value on it. */
  slide(k: number, thickness: number): void {
    this.set(k, this.kinds[k] === "less" ? 0 : 1, 1 / thickness);
  }

  private set(k: number, level: number, slope: number): void {
    this.values[this.placeOf(k) + CONDITION_MODE.level] = level;
    this.values[this.placeOf(k) + CONDITION_MODE.slope] = slope;
  }

  private slopeOf(k: number): number {
    return this.values[this.placeOf(k) + CONDITION_MODE.slope];
  }

  private placeOf(k: number): number {
    return this.firstOfConditions + k * CONDITION_MODE.end;
  }
}
