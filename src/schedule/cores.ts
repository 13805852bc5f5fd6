import { Bell } from "./waiting.js";

/**
 * The CPU's threads, as the runs that go on together share them. While the device works, the
 * calling thread is its controller, and other work is left to the spare cores.
 */
export class Cores {
  /** The threads besides the calling one. */
  readonly spare: number;
  /** It rings after each of the device's rounds, when it stops, and when a worker answers. */
  readonly bell = new Bell();
  private runsOnDevice = 0;
  /** With no spare core, there is one turn at the calling thread. */
  private freeTurns: number;
  private readonly waiting: (() => void)[] = [];

  constructor(threads: number) {
    this.spare = threads - 1;
    this.freeTurns = Math.max(1, this.spare);
  }

  get isDeviceBusy(): boolean {
    return this.runsOnDevice > 0;
  }

  async whileOnDevice(work: () => Promise<void>): Promise<void> {
    this.runsOnDevice++;
    try {
      await work();
    } finally {
      this.runsOnDevice--;
      this.bell.ring();
    }
  }

  /** A turn is the right to one worker. They are given in the order in which they are asked for. */
  async takeTurn(): Promise<void> {
    if (!this.takeFreeTurn()) await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  /** False if none is free. */
  takeFreeTurn(): boolean {
    if (this.freeTurns === 0) return false;
    this.freeTurns--;
    return true;
  }

  endTurn(): void {
    const next = this.waiting.shift();
    if (next) next();
    else this.freeTurns++;
  }
}
