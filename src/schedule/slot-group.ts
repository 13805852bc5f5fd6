import type { Batch } from "../backends/interface.js";
import type { Outcome } from "../job/outcome.js";
import { packedIntegers } from "../model/packed.js";

/** Members that have left their slots while their last outputs are still on the way. */
export class Leaving {
  count = 0;
  readonly members: number[] = [];
  readonly outcomes: Outcome[] = [];

  add(member: number, outcome: Outcome): void {
    this.members[this.count] = member;
    this.outcomes[this.count] = outcome;
    this.count++;
  }
}

/**
 * The slots that attempt their steps in one batch, and how far its round has come. A slot that
 * finds no member drops out.
 */
export class SlotGroup {
  /** The first `size` count. A round moves those that stay busy to the front. */
  readonly slots: number[];
  size = 0;
  readonly leaving = new Leaving();
  private visited = 0;
  private busy = 0;
  /** The round's attempt may still read their last members' outputs. */
  private readonly dropped: number[] = [];

  constructor(
    readonly batch: Batch,
    private readonly firstSlot: number,
  ) {
    this.slots = packedIntegers(batch.slots);
  }

  /** Takes up all of the batch's own slots. */
  fill(): void {
    this.size = this.slots.length;
    for (let i = 0; i < this.size; i++) this.slots[i] = this.firstSlot + i;
    this.dropped.length = 0;
  }

  /** Takes at most so many of some idle slots, as far as it has room. */
  takeUp(idle: number[], most: number): void {
    const count = Math.min(most, idle.length, this.slots.length - this.size);
    for (const slot of idle.splice(idle.length - count)) this.slots[this.size++] = slot;
  }

  /** Whether this round has slots left to visit. */
  get hasUnvisited(): boolean {
    return this.visited < this.size;
  }

  nextSlot(): number {
    return this.slots[this.visited++];
  }

  /** Keeps a slot that has been visited for the next round. */
  retain(slot: number): void {
    this.slots[this.busy++] = slot;
  }

  /** Leaves a slot that has been visited out of the next round. */
  drop(slot: number): void {
    this.dropped.push(slot);
  }

  /** Adds the slots that it dropped to the idle ones. Its last attempt must be over. */
  giveUpDropped(idle: number[]): void {
    for (const slot of this.dropped) idle.push(slot);
    this.dropped.length = 0;
  }

  /** False if the batch has nothing left to do. */
  endRound(): boolean {
    this.size = this.busy;
    this.visited = 0;
    this.busy = 0;
    return this.size > 0 || this.leaving.count > 0;
  }

  /**
   * Hands its slots to a running group that has room for them all, if there is one, since a thin
   * submission takes about as long as a full one. Its last attempt must be over and confirmed. Only
   * the slots' numbers move: their states stay where they are.
   */
  mergeInto(groups: readonly SlotGroup[]): void {
    for (const other of groups) {
      const hasRoom = other.size + this.size <= other.slots.length;
      if (other === this || other.size === 0 || !hasRoom) continue;
      for (let i = 0; i < this.size; i++) other.slots[other.size++] = this.slots[i];
      this.size = 0;
      return;
    }
  }
}
