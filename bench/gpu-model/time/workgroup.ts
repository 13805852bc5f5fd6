// The modelled cycles of one workgroup, if each of its waves had a SIMD to itself.
import type { Event, Trace } from "../trace.js";
import { Caches, LATENCY } from "./caches.js";

/** Estimates, in cycles. */
export const DELAY = {
  vectorResult: 5,
  slowIssue: 4,
  jump: 8,
  scalarLoad: 35,
  shared: 64,
} as const;

/** The counter of loads has six bits. */
const MOST_LOADS = 63;

export interface Cycles {
  /** Until the last wave ends. */
  readonly elapsed: number;
  /** Those in which one of its waves keeps a SIMD from all others. */
  readonly issuing: number;
  readonly bytesPastL2: number;
}

/** A wave issues its instructions in order, and stalls for a result only when it needs it. */
class Timeline {
  now = 0;
  issuing = 0;
  /** When each vector register has its latest result. */
  private readonly ready = new Float64Array(256);
  /** When the loads that are under way arrive. They do so in order. */
  private readonly arrivals: number[] = [];
  /** When the last scalar load or access to workgroup memory is done. */
  private othersDone = 0;

  constructor(private readonly caches: Caches) {}

  pass(event: Event): void {
    switch (event.kind) {
      case "vector":
        this.issue(event.slow ? DELAY.slowIssue : 1, event.reads);
        // The next instruction would itself take the last of these cycles.
        for (const register of event.writes)
          this.ready[register] = this.now + DELAY.vectorResult - 1;
        return;
      case "load":
      case "store":
        return this.access(event);
      case "shared":
        this.issue(event.turns, event.reads);
        this.othersDone = this.now + DELAY.shared;
        return;
      case "wait":
        this.issue(1);
        this.awaitLoads(event.loadsLeft);
        if (event.others) this.stallUntil(this.othersDone);
        return;
      case "scalar load":
        this.issue(1);
        this.othersDone = Math.max(this.othersDone, this.now + DELAY.scalarLoad);
        return;
      case "jump":
        this.issue(1);
        this.now += DELAY.jump;
        return;
      default:
        this.issue(1);
    }
  }

  stallUntil(time: number): void {
    this.now = Math.max(this.now, time);
  }

  private issue(cycles: number, reads?: readonly number[]): void {
    if (reads) for (const register of reads) this.stallUntil(this.ready[register]);
    this.now += cycles;
    this.issuing += cycles;
  }

  private access({ kind, space, lines, reads }: Event & { kind: "load" | "store" }): void {
    this.issue(Math.max(1, lines.length), reads);
    if (kind === "store") return lines.forEach((line) => this.caches.store(line));
    let latency: number = LATENCY.l0;
    if (space !== "table")
      for (const line of lines) latency = Math.max(latency, this.caches.load(line));
    this.arrivals.push(this.now + latency);
    this.awaitLoads(MOST_LOADS);
  }

  private awaitLoads(left: number): void {
    while (this.arrivals.length > left) this.stallUntil(this.arrivals.shift() as number);
  }
}

/** `workgroups` are on the card at the same time, and share its caches. */
export function cyclesOf(trace: Trace, workgroups: number): Cycles {
  const caches = new Caches(workgroups);
  const waves = trace[0].map(() => new Timeline(caches));
  let elapsed = 0;
  for (const phase of trace) {
    for (const [index, wave] of waves.entries()) {
      wave.stallUntil(elapsed);
      for (const event of phase[index]) wave.pass(event);
    }
    elapsed = Math.max(...waves.map(({ now }) => now));
  }
  const issuing = waves.reduce((sum, wave) => sum + wave.issuing, 0);
  return { elapsed, issuing, bytesPastL2: caches.bytesPastL2 };
}
