// A round's commands as the device sees them. This file is all that the benchmark knows of their layout.
import {
  LOAD,
  PLAN,
  ROUND,
  SELECTION,
  SUBJECT,
  WORD,
} from "../../src/backends/gpu/code/round-format.js";

/** A copy of the `commands` buffer, and of which member each slot holds. */
export class Commands {
  words = new Uint32Array(0);
  /** For each slot: a hash of what was loaded before its member's first attempt, which tells the member from all others. */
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

  /** Takes note of the round's loads. Call it once for each round, before `member`. */
  readLoads(): void {
    const { words, names } = this;
    const eachLoad = (visit: (slot: number, header: number) => void): void => {
      for (
        let n = 0, header = words[ROUND.loadsAt];
        n < words[ROUND.loads];
        n++, header += LOAD.end
      )
        visit(words[header + LOAD.slot], header);
    };
    eachLoad((slot) => {
      while (names.length <= slot) names.push(0);
      names[slot] = 0;
    });
    eachLoad((slot, header) => {
      const first = words[ROUND.wordsAt] + words[header + LOAD.words];
      let hash = names[slot];
      for (let i = 0; i < words[header + LOAD.length]; i++)
        hash = Math.imul(hash ^ (hash >>> 15) ^ words[first + i], 0x2c1b3c6d);
      // Small enough for the engine to hold without allocating.
      names[slot] = hash >> 2;
    });
  }

  slot(position: number): number {
    return this.field(position, PLAN.subject + SUBJECT.slot);
  }

  /** Valid at the member's first attempt. */
  member(position: number): number {
    return this.names[this.slot(position)];
  }

  /** How many attempts the member made before this one. */
  step(position: number): number {
    return this.field(position, PLAN.attempts);
  }

  scheme(position: number): number {
    const selection = this.field(position, PLAN.subject + SUBJECT.selection);
    return (selection >>> SELECTION.schemeShift) & SELECTION.mask;
  }

  /** The bits of the step size, which show whether a replay has kept to its recording. */
  size(position: number): number {
    return this.field(position, PLAN.h) >>> 2;
  }

  private field(position: number, field: number): number {
    return this.words[ROUND.end + position * PLAN.end + field];
  }
}

/** Follows members through their slots, and keeps something for each. */
export class Followers<T> {
  private readonly bySlot: (T | undefined)[] = [];

  constructor(private readonly lookUp: (member: number) => T) {}

  at(commands: Commands, position: number): T {
    const slot = commands.slot(position);
    while (this.bySlot.length <= slot) this.bySlot.push(undefined);
    if (commands.step(position) === 0) this.bySlot[slot] = this.lookUp(commands.member(position));
    return this.bySlot[slot] as T;
  }
}
