import { indicesWhere } from "../job/indices.js";
import type { Job } from "../job/job.js";
import type { Run } from "../schedule/run.js";
import { Aside } from "./aside.js";
import type { ResultStore } from "./result-store.js";

/** The members that are bound for the CPU. Spare cores start on them while the device works. */
export class HandedOver {
  private readonly taken = new Set<number>();
  private readonly pending: number[] = [];
  private readonly asides: Aside[] = [];
  private running = 0;
  private stage: "taking" | "awaited" | "stopped" = "taking";

  constructor(
    private readonly run: Run,
    private readonly job: Job,
  ) {}

  /** Those of some members that it has not taken. */
  without(members: Uint32Array): Uint32Array {
    const { taken } = this;
    return taken.size === 0 ? members : indicesWhere(members, (member) => !taken.has(member));
  }

  /** With no spare core, the member is left for the ladder's last rung. */
  add(member: number): void {
    if (this.run.cores.spare === 0 || this.taken.has(member)) return;
    this.taken.add(member);
    // Those that end in one round go together.
    if (this.pending.push(member) === 1) queueMicrotask(() => this.#startIfCoreIsFree());
  }

  /** Waits for them all, and stores their results. */
  async collect(store: ResultStore): Promise<void> {
    this.stage = "awaited";
    this.#start();
    for (const { members, results } of this.asides) {
      store.replace(members, await this.run.unlessStopped(results));
    }
  }

  stop(): void {
    this.stage = "stopped";
    for (const aside of this.asides) aside.stop();
  }

  #startIfCoreIsFree(): void {
    if (this.stage === "taking" && this.running < this.run.cores.spare) this.#start();
  }

  #start(): void {
    if (this.pending.length === 0) return;
    const members = Uint32Array.from(this.pending.splice(0)).sort();
    const aside = new Aside(this.run, this.job, members, () => this.#reportProgress());
    const goOn = (): void => {
      this.running--;
      this.#startIfCoreIsFree();
    };
    this.asides.push(aside);
    this.running++;
    aside.results.then(goOn, goOn);
  }

  #reportProgress(): void {
    if (this.stage !== "awaited") return;
    this.run.tick(0, () => this.asides.reduce((sum, { progress }) => sum + progress, 0));
  }
}
