import { allocated } from "./faults.js";
import { BufferUsage } from "./flags.js";
import {
  LOAD,
  LOAD_KIND,
  PLAN,
  REPORT,
  REQUEST,
  ROUND,
  WORD,
  type Layout,
} from "../code/layout.js";
import { BINDINGS, type Pipelines } from "./pipelines.js";
import type { Sources } from "../code/source.js";

/** How much is on the device at once. */
export interface Capacity {
  /** Batches in flight, and the slots of each. */
  readonly batches: number;
  readonly slots: number;
  /** Requests for output that one round can serve, and the states in each. */
  readonly outputs: number;
  readonly sampled: number;
  /** Whether members may arrive with a history. */
  readonly resumes: boolean;
}

type BufferName = (typeof BINDINGS)[number];

/** The words of a member's first load: its tolerances, and bank 0, which follows them, with or without its differences. */
export function startWords({ states, bank }: Layout, resumes: boolean): number {
  return states + (resumes ? bank.end : bank.differences);
}

/** Where each part of `orders` begins, in words. */
export function ordersLayout(
  layout: Layout,
  { slots, outputs, sampled, resumes }: Capacity,
): Record<"sampledAt" | "outputsAt" | "loadsAt" | "wordsAt" | "end", number> {
  const outputsAt = ROUND.end + slots * PLAN.end;
  const sampledAt = outputsAt + outputs * REQUEST.end;
  const loadsAt = sampledAt + sampled;
  const wordsAt = loadsAt + LOAD_KIND.end * slots * LOAD.end;
  return {
    outputsAt,
    sampledAt,
    loadsAt,
    wordsAt,
    end: wordsAt + slots * (startWords(layout, resumes) + layout.state.atol),
  };
}

/** The size of each buffer. Only the state, and a readback buffer, are needed for each batch: the queue runs one round at a time. */
export function bufferBytes(
  { layout, tables }: Sources,
  capacity: Capacity,
): Record<BufferName | "readback", number> {
  const inTiles = (members: number): number => Math.ceil(members / layout.tile) * layout.tile;
  const attempts = inTiles(capacity.slots);
  const results = (capacity.slots * REPORT.end + capacity.outputs * 2 * capacity.sampled) * WORD;
  return {
    tables: tables.words.byteLength,
    orders: ordersLayout(layout, capacity).end * WORD,
    state: capacity.batches * attempts * layout.bytes.state,
    stages: attempts * layout.bytes.stages,
    scalars: attempts * layout.bytes.scalars,
    factors: attempts * layout.bytes.factors,
    results,
    // A stand-in, since a binding cannot be left empty.
    kept: WORD,
    readback: results + WORD,
  };
}

export function totalBytes(sources: Sources, capacity: Capacity): number {
  const { readback, ...bound } = bufferBytes(sources, capacity);
  return Object.values(bound).reduce((sum, bytes) => sum + bytes, capacity.batches * readback);
}

/** The buffers of one run on one rung. */
export class Workspace {
  readonly buffers: Readonly<Record<BufferName, GPUBuffer>>;
  readonly readbacks: readonly GPUBuffer[];
  /** Numbers the submissions. */
  stamp = 0;
  /** The last reports of every batch, and where each slot's lies. They are in common so that a slot can change batches. */
  readonly reports: Uint32Array;
  readonly reportAt: Int32Array;

  private constructor(
    readonly device: GPUDevice,
    readonly sources: Sources,
    readonly pipelines: Pipelines,
    readonly capacity: Capacity,
  ) {
    this.reportAt = new Int32Array(capacity.batches * capacity.slots);
    this.reports = new Uint32Array(this.reportAt.length * REPORT.end);
    const bytes = bufferBytes(sources, capacity);
    const create = (name: keyof typeof bytes, usage: number): GPUBuffer =>
      device.createBuffer({
        label: `blendode ${name}`,
        size: bytes[name],
        usage: usage | BufferUsage.COPY_DST,
      });
    this.buffers = Object.fromEntries(
      BINDINGS.map((name) => [name, create(name, BufferUsage.STORAGE | BufferUsage.COPY_SRC)]),
    ) as Workspace["buffers"];
    this.readbacks = Array.from({ length: capacity.batches }, () =>
      create("readback", BufferUsage.MAP_READ),
    );
    device.queue.writeBuffer(this.buffers.tables, 0, sources.tables.words);
  }

  /** Throws a DeviceFault if the device cannot give that much. */
  static allocate(
    device: GPUDevice,
    sources: Sources,
    pipelines: Pipelines,
    capacity: Capacity,
  ): Promise<Workspace> {
    return allocated(device, () => new Workspace(device, sources, pipelines, capacity));
  }

  /** The buffers, with the one for results that stay on the device if there is one. */
  bindGroup(kept = this.buffers.kept): GPUBindGroup {
    const buffers = { ...this.buffers, kept };
    const entries = BINDINGS.map((name, binding) => ({
      binding,
      resource: { buffer: buffers[name] },
    }));
    return this.device.createBindGroup({
      label: "blendode buffers",
      layout: this.pipelines.bindings,
      entries,
    });
  }

  destroy(): void {
    for (const buffer of [...Object.values(this.buffers), ...this.readbacks]) buffer.destroy();
  }
}
