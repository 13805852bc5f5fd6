import { CPU_CODE } from "../../../tuning/cpu.js";
import type { Code } from "./encoding.js";

/**
 * Decides which values straight-line code holds on to between its statements: those that are read
 * again soonest. The others are in memory already, so loading them again spares the engine a spill.
 */
export class Registers {
  private readonly held = new Map<number, Code>();
  /** For each value, the statements that have yet to read it, last first. */
  private readonly readers = new Map<number, number[]>();

  /** `reads` lists, for each statement, the keys of the values that it reads. */
  constructor(
    private readonly reads: readonly (readonly number[])[],
    private readonly load: (key: number) => Code,
  ) {
    for (let statement = reads.length - 1; statement >= 0; statement--) {
      for (const key of reads[statement]) {
        const readers = this.readers.get(key) ?? [];
        readers.push(statement);
        this.readers.set(key, readers);
      }
    }
  }

  get(key: number): Code {
    const value = this.held.get(key) ?? this.load(key);
    this.held.set(key, value);
    return value;
  }

  /** Ends a statement, which has stored `value` under `key`. */
  finish(statement: number, key: number, value: Code): void {
    this.held.set(key, value);
    for (const read of this.reads[statement]) this.readers.get(read)?.pop();
    // Most values have no more readers, and need no sorting.
    for (const held of this.held.keys())
      if (!this.readers.get(held)?.length) this.held.delete(held);
    if (this.held.size <= CPU_CODE.valuesInRegisters) return;
    const soonestFirst = [...this.held.keys()].sort(
      (a, b) => this.#nextRead(a) - this.#nextRead(b),
    );
    for (const dropped of soonestFirst.slice(CPU_CODE.valuesInRegisters)) this.held.delete(dropped);
  }

  #nextRead(key: number): number {
    return this.readers.get(key)?.at(-1) ?? this.reads.length;
  }
}
