// A round's commands as the device sees them. Only this file of the benchmark knows their layout.
import { LOAD, PLAN, ROUND, SUBJECT, WORD } from "../../src/backends/gpu/code/round-format.js";

/** A copy of the `commands` buffer, and of which member each slot holds. */
export class Commands {
  words = new Uint32Array(0);
  /**
   * For each slot, a hash of what was last loaded into it. At a member's first attempt, that tells
   * the member from all others.
   */
  private readonly names: number[] = [];

  static isBuffer({ label }: { label?: string }): boolean {
    return label === "blendode commands";
  }

  allocate(bytes: number): void {
    this.words = new Uint32Array(bytes / WORD);
  }

  write(byteOffset: number, data: Uint32Array, first: number, length: number): void {
    this.words.set(data.subarray(first, first + length), byteOffset / WORD);
  }

  get attempts(): number {
    return this.words[ROUND.attempts];
  }

  get stamp(): number {
    return this.words[ROUND.stamp];
  }

  /** In the readback. The streaks follow it, if the round has any. */
  get sealAt(): number {
    return this.words[ROUND.sealAt];
  }

  /** Takes note of the round's loads. Call it once for each round, before `member`. */
  readLoads(): void {
    const { words, names } = this;
    const first = words[ROUND.loadsAt];
    const end = first + words[ROUND.loads] * LOAD.end;
    for (let header = first; header < end; header += LOAD.end) {
      const slot = words[header + LOAD.slot];
      while (names.length <= slot) names.push(0);
      names[slot] = 0;
    }
    for (let header = first; header < end; header += LOAD.end) {
      const slot = words[header + LOAD.slot];
      names[slot] = this.hashOfLoad(header, names[slot]);
    }
  }

  slot(position: number): number {
    return this.field(position, PLAN.subject) >>> SUBJECT.slotShift;
  }

  /** Valid at the member's first attempt. */
  member(position: number): number {
    return this.names[this.slot(position)];
  }

  /** How many attempts the member made before this one. */
  earlierAttempts(position: number): number {
    return this.field(position, PLAN.attempts);
  }

  /** Most bits of the step size, which show whether a replay has kept to its recording. */
  stepSizeBits(position: number): number {
    return this.field(position, PLAN.h) >>> 2;
  }

  private hashOfLoad(header: number, seed: number): number {
    const { words } = this;
    const first = words[ROUND.wordsAt] + words[header + LOAD.words];
    let hash = seed;
    for (let i = 0; i < words[header + LOAD.length]; i++)
      hash = Math.imul(hash ^ (hash >>> 15) ^ words[first + i], 0x2c1b3c6d);
    // Small enough for the engine to hold without allocating.
    return hash >> 2;
  }

  private field(position: number, field: number): number {
    return this.words[ROUND.end + position * PLAN.end + field];
  }
}

/** Follows members through their slots, and holds something for each. */
export class Followers<T> {
  private readonly bySlot: (T | undefined)[] = [];

  constructor(private readonly lookUp: (member: number) => T) {}

  at(commands: Commands, position: number): T {
    const slot = commands.slot(position);
    while (this.bySlot.length <= slot) this.bySlot.push(undefined);
    if (commands.earlierAttempts(position) === 0)
      this.bySlot[slot] = this.lookUp(commands.member(position));
    return this.bySlot[slot] as T;
  }
}
