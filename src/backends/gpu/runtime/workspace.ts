// The buffers of a run, and their sizes.
import { offsets } from "../../offsets.js";
import type { StreakRoom } from "../../streaks.js";
import type { Layout } from "../code/layout.js";
import {
  LOAD,
  LOAD_KIND,
  PLAN,
  REPORT,
  REQUEST,
  ROUND,
  RULE,
  SAVE,
  STREAK,
  SUBJECT,
  WORD,
} from "../code/round-format.js";
import type { Sources } from "../code/source.js";
import { allocated, type CreateBuffer } from "./allocate.js";
import { BufferUsage } from "./flags.js";
import { BINDINGS, type Pipelines } from "./pipelines.js";
import { Reports } from "./reports.js";
import { upload } from "./upload.js";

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
  /** Where the device may go on by itself: the room of each slot. */
  readonly streaks?: StreakRoom;
  /** And the most attempts in one submission, of all members together. */
  readonly timelyAttempts?: number;
}

type BufferName = (typeof BINDINGS)[number];

/** Where each part of `commands` begins, in words. */
export type CommandRegions = Record<
  "sampledAt" | "outputsAt" | "loadsAt" | "wordsAt" | "rulesAt" | "streaksAt" | "savesAt" | "end",
  number
>;

/** The words of a member's first load: its traits and bank 0, with or without differences. */
export function startWords({ state, bank }: Layout, resumes: boolean): number {
  return state.banks - state.traits + (resumes ? bank.end : bank.differences);
}

export function commandRegions(
  layout: Layout,
  { slots, outputs, sampled, resumes, streaks }: Capacity,
): CommandRegions {
  const constantWords = layout.state.traits - layout.state.constants;
  return offsets({
    roundAt: ROUND.end,
    plansAt: slots * PLAN.end,
    outputsAt: outputs * REQUEST.end,
    sampledAt: sampled,
    loadsAt: slots * LOAD_KIND.end * LOAD.end,
    wordsAt: slots * (startWords(layout, resumes) + constantWords),
    rulesAt: streaks ? (SUBJECT.schemeMask + 1) * RULE.end : 0,
    streaksAt: streaks ? slots * STREAK.end : 0,
    savesAt: streaks ? slots * streaks.saves * SAVE.end : 0,
  });
}

/**
 * The size of each buffer. The queue runs one round at a time, so only the state and a readback
 * buffer are needed for each batch.
 */
export function bufferBytes(
  { layout, tables }: Sources,
  capacity: Capacity,
): Record<BufferName | "readback", number> {
  const { slots, outputs, sampled, streaks } = capacity;
  const slotsInWholeTiles = Math.ceil(slots / layout.tile) * layout.tile;
  const attemptWords = REPORT.end + layout.watchedWords;
  const inStreak = streaks ? streaks.saves * sampled + streaks.attempts * streaks.traceLength : 0;
  const outputWords = 2 * (outputs * Math.max(1, sampled) + slots * inStreak);
  // The last word is the round's seal.
  const results = (slots * attemptWords + outputWords + 1) * WORD;
  return {
    tables: tables.words.byteLength,
    commands: commandRegions(layout, capacity).end * WORD,
    state: capacity.batches * slotsInWholeTiles * layout.bytes.state,
    work: slotsInWholeTiles * layout.bytes.work,
    factors: slotsInWholeTiles * layout.bytes.factors,
    results,
    // A stand-in, since a binding cannot be left empty.
    kept: WORD,
    readback: results + (streaks ? slots * STREAK.end * WORD : 0),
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
  readonly reports: Reports;
  private stamp = 0;

  private constructor(
    readonly device: GPUDevice,
    readonly sources: Sources,
    readonly pipelines: Pipelines,
    readonly capacity: Capacity,
    createBuffer: CreateBuffer,
  ) {
    this.reports = new Reports(
      capacity.batches * capacity.slots,
      sources.layout,
      !!capacity.streaks,
    );
    const bytes = bufferBytes(sources, capacity);
    const create = (name: keyof typeof bytes, usage: number): GPUBuffer =>
      createBuffer({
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
    return allocated(
      device,
      (createBuffer) => new Workspace(device, sources, pipelines, capacity, createBuffer),
    );
  }

  /** A number for a submission, which fits in a word and differs from those before it. */
  nextStamp(): number {
    this.stamp = (this.stamp + 1) >>> 0;
    return this.stamp;
  }

  /** The buffers, with the one for results that stay on the device if there is one. */
  bindGroup(kept = this.buffers.kept, layout = this.pipelines.bindings): GPUBindGroup {
    const buffers = { ...this.buffers, kept };
    const entries = BINDINGS.map((name, binding) => ({
      binding,
      resource: { buffer: buffers[name] },
    }));
    return this.device.createBindGroup({ label: "blendode buffers", layout, entries });
  }

  /** Copies `length` words, from `first` on, to a word of `commands`. */
  upload(at: number, words: Uint32Array<ArrayBuffer>, first = 0, length = words.length): void {
    upload(this.device, this.buffers.commands, at, words, first, length);
  }

  destroy(): void {
    for (const buffer of [...Object.values(this.buffers), ...this.readbacks]) buffer.destroy();
  }
}
