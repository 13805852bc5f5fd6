import { CARD, LINE_BYTES } from "../card.js";

/** The cycles until a load arrives from each level of memory. They are estimates. */
export const LATENCY = { l0: 90, l2: 230, infinityCache: 350, memory: 600 } as const;

/** A cache that drops the line that was used longest ago. */
class Level {
  private readonly lines = new Set<number>();
  /** A set keeps its order of insertion, and its iterator goes on to later additions. */
  private readonly byAge = this.lines.values();

  constructor(private readonly capacity: number) {}

  /** Whether the line was held. It is afterwards. */
  use(line: number): boolean {
    const wasHeld = this.lines.delete(line);
    this.lines.add(line);
    if (this.lines.size > Math.max(1, this.capacity))
      this.lines.delete(this.byAge.next().value as number);
    return wasHeld;
  }
}

/** The caches as one workgroup sees them: empty at first, and divided evenly with the others. */
export class Caches {
  bytesPastL2 = 0;
  private readonly l0: Level;
  private readonly l2: Level;
  /** Its 128 MB hold whatever a workgroup has used. */
  private readonly infinityCache = new Set<number>();

  /** `workgroups` are on the card at the same time. */
  constructor(workgroups: number) {
    const neighbours = Math.max(1, workgroups / CARD.units);
    this.l0 = new Level(CARD.l0BytesPerUnit / LINE_BYTES / neighbours);
    this.l2 = new Level(CARD.l2Bytes / LINE_BYTES / workgroups);
  }

  /** Gives the cycles that it takes. */
  load(line: number): number {
    return this.l0.use(line) ? LATENCY.l0 : this.reachL2(line);
  }

  /** Stores go straight to L2, and nothing waits for them. */
  store(line: number): void {
    this.reachL2(line);
  }

  private reachL2(line: number): number {
    if (this.l2.use(line)) return LATENCY.l2;
    this.bytesPastL2 += LINE_BYTES;
    if (this.infinityCache.has(line)) return LATENCY.infinityCache;
    this.infinityCache.add(line);
    return LATENCY.memory;
  }
}
