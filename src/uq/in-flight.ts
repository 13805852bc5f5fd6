// Keeps the accounts of a study's chunks while several are being solved at once.
import type { Progress } from "../api/types.js";
import { Throttle } from "../schedule/waiting.js";
import type { Health } from "./types.js";

/** A member's progress is counted in so many parts. */
const PARTS = 2 ** 16;

/** The progress of all chunks together. It never goes back, even if a chunk is solved again. */
export class JointProgress {
  private finished = 0;
  /** The same in parts, with those of the members under way. */
  private covered = 0;
  private readonly throttle = new Throttle();
  /** Those in flight, oldest first. */
  private readonly chunks: { finished: number; covered: number; phase?: Progress["phase"] }[] = [];

  constructor(
    private readonly total: number,
    private readonly onProgress: (progress: Progress) => void,
  ) {}

  /** What takes the progress of one more chunk. The study's phase is that of its oldest. */
  add(): (progress: Progress) => void {
    const chunk: (typeof this.chunks)[number] = { finished: 0, covered: 0 };
    this.chunks.push(chunk);
    return ({ finished, fraction, total, phase }) => {
      const moreFinished = Math.max(0, finished - chunk.finished);
      // Whole numbers add up to exactly the total.
      const moreCovered = Math.max(0, Math.floor(fraction * total * PARTS) - chunk.covered);
      chunk.finished += moreFinished;
      chunk.covered += moreCovered;
      chunk.phase = phase;
      this.finished += moreFinished;
      this.covered += moreCovered;
      if (chunk === this.chunks[0] || this.throttle.isDue()) this.#report();
    };
  }

  /** The oldest chunk is complete. */
  shift(): void {
    this.#report();
    this.chunks.shift();
  }

  #report(): void {
    const { finished, total } = this;
    const phase = this.chunks[0]?.phase ?? "solving";
    this.onProgress({ finished, total, fraction: this.covered / PARTS / total, phase });
  }
}

/** When a chunk was in flight, in milliseconds. */
export interface Flight {
  readonly start: number;
  readonly end: number;
}

/** Charges each moment to the oldest chunk in flight, so that seconds add up to the study's own. */
export class JointClock {
  private chargedUntil = -Infinity;

  /** Takes the chunks in order. Each part shrinks by the share that earlier chunks paid for. */
  charge(seconds: Health["seconds"], { start, end }: Flight): Health["seconds"] {
    const unpaid = Math.max(0, end - Math.max(start, this.chargedUntil));
    const share = unpaid / (end - start) || 0;
    this.chargedUntil = Math.max(this.chargedUntil, end);
    const parts = Object.entries(seconds).map(([name, part]) => [name, share * part]);
    return Object.fromEntries(parts) as Health["seconds"];
  }
}
