import type { Batch } from "../backends/interface.js";

/** The slots that attempt their steps in one batch, and how far its round has come. A slot that finds no member drops out. */
export class SlotGroup {
  /** The first `size` count. A round moves those that stay busy to the front. */
  readonly slots: Int32Array;
  size = 0;
  visited = 0;
  busy = 0;
  /** Members whose last outputs are on their way, each followed by its outcome. Until then they count as unsolved. */
  readonly leaving: number[] = [];
  leavingCount = 0;

  constructor(
    readonly batch: Batch,
    private readonly firstSlot: number,
  ) {
    this.slots = new Int32Array(batch.slots);
  }

  /** Takes up the batch's own slots. */
  muster(): void {
    for (this.size = 0; this.size < this.slots.length; this.size++)
      this.slots[this.size] = this.firstSlot + this.size;
  }

  /** False if the batch has nothing left to do. */
  endRound(): boolean {
    this.size = this.busy;
    this.visited = this.busy = 0;
    return this.size > 0 || this.leavingCount > 0;
  }
}

/**
 * Hands a crew's slots to another that has room for them all, since a thin submission takes about as long as a full one.
 * Its last attempt must be over and confirmed. Only the slots' numbers move: their states stay where they are.
 */
export function disband(crew: SlotGroup, crews: readonly SlotGroup[]): void {
  for (let i = 0; i < crews.length && crew.size > 0; i++) {
    const other = crews[i];
    if (other === crew || other.size === 0 || other.size + crew.size > other.slots.length) continue;
    other.slots.set(crew.slots.subarray(0, crew.size), other.size);
    other.size += crew.size;
    crew.size = 0;
  }
}
