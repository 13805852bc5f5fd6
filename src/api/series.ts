// Solves the chunks of one ensemble as runs of their own that share the device's batches. Only
// studies use this, so it is no part of the core's bundle.
import type { GpuHandle } from "../backends/gpu/runtime/device.js";
import type { Request } from "../job/request.js";
import { RECORD } from "../job/results.js";
import type { Model } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";
import type { Cores } from "../schedule/cores.js";
import { Streams } from "../schedule/gpu/streams.js";
import { budgetOf, type Place } from "../schedule/place.js";
import type { Platform } from "../schedule/platform.js";
import { Resources } from "../schedule/resources.js";
import { Run } from "../schedule/run.js";
import { SharedTable } from "../schedule/shared-table.js";
import { BATCHING } from "../tuning/gpu.js";
import { IN_FLIGHT } from "../tuning/studies.js";
import type { Choose } from "./choose-backend.js";
import { executeAt } from "./execute.js";
import { allocateKept, keptBytesOf, mostKeptBytes, placeAlone } from "./placing.js";
import type { Result } from "./types.js";

export interface SeriesOptions {
  /** The members of a whole chunk. */
  readonly chunkSize: number;
  readonly chunks: number;
  /** Whether chunks may keep their values on the device. */
  readonly keeps: boolean;
  /** The bytes that a chunk then needs there besides, for what is done with them. */
  readonly bytesToUse: number;
  readonly choose: Choose;
  /** Is called when more chunks may be in flight. */
  onWidened(): void;
}

/** What is done with a chunk's result, whose values lie in a shared table from this row on. */
export type Use<T> = (result: Result, firstRow: number) => T | Promise<T>;

/** The chunks must have the same options, but for their members, `keep` and `onProgress`. */
export class Series {
  /** How many chunks may be in flight. It is one until a device is about to take them. */
  width = 1;
  private readonly resources = new Resources();
  private readonly streams = new Streams();
  private cores: Cores | undefined;
  /** Those of each table. The first chunk on a device settles it. */
  private places: number | undefined;
  private onHost: SharedTable | undefined;
  private readonly onDevices = new Map<GPUDevice, Promise<SharedTable>>();

  constructor(
    private readonly model: Model,
    private readonly platform: Platform,
    private readonly options: SeriesOptions,
  ) {}

  /** Solves a chunk that so many members will follow. Its result lasts only while it is used. */
  async solve<T>(request: Request, following: number, use: Use<T>): Promise<T> {
    const { model, platform, resources } = this;
    const run = new Run(systemOf(model), request, platform, resources, this.cores);
    this.cores = run.cores;
    let table: SharedTable | undefined;
    let firstRow = 0;
    const findPlace = async (handle: GpuHandle | undefined): Promise<Place> => {
      if (!handle) return placeAlone(run, undefined);
      this.places ??= this.#placesFor(run, handle);
      const { places } = this;
      table = await this.#tableFor(run, handle, places);
      firstRow = table.enter(run.inputs);
      return {
        table,
        firstRow,
        results: table.resultsAt(firstRow, run.inputs.count),
        reservedBytes: this.#reservedBytes(run, handle, places),
        expected: (waiting) => Math.min(places * waiting, waiting + following),
        onCapacity: (resident) => this.#widen(Math.min(places, this.#chunksFor(resident))),
      };
    };
    try {
      const seating = { choose: this.options.choose, findPlace, streams: this.streams };
      const { result } = await executeAt(model, run, seating);
      return await use(result, firstRow);
    } finally {
      table?.leave(firstRow);
    }
  }

  /** No chunk may be in flight. */
  async dispose(): Promise<void> {
    this.resources.dispose();
    for (const table of this.onDevices.values()) (await table).kept?.destroy();
  }

  #widen(width: number): void {
    if (width <= this.width) return;
    this.width = width;
    this.options.onWidened();
  }

  /** The chunks that keep a device full which holds so many members. */
  #chunksFor(resident: number): number {
    return Math.ceil((IN_FLIGHT.fillings * resident) / this.options.chunkSize) + 1;
  }

  /** Enough for the fullest device, as far as the host's memory and the device's allow. */
  #placesFor(run: Run, handle: GpuHandle): number {
    const { job, inputs, settings } = run;
    const { chunkSize, chunks, keeps } = this.options;
    const saved = job.savePlaces.length * job.outputs.names.length;
    const values = chunkSize * (saved + inputs.columns.length + RECORD.end / 2);
    const room = Math.min(
      IN_FLIGHT.shareOfBudget * budgetOf(handle, settings),
      mostKeptBytes(handle, settings),
    );
    const most = Math.min(
      chunks,
      IN_FLIGHT.mostChunks,
      this.#chunksFor(BATCHING.mostBatches * BATCHING.mostSlots),
      IN_FLIGHT.mostValues / values,
      keeps ? room / this.#keptBytes(run) : Infinity,
    );
    return Math.max(1, Math.floor(most));
  }

  /** Those of one place. */
  #keptBytes(run: Run): number {
    return keptBytesOf(run, this.options.chunkSize) + this.options.bytesToUse;
  }

  /** Chunks that are read back leave this room too, since they may be beside others. */
  #reservedBytes(run: Run, handle: GpuHandle, places: number): number {
    const bytes = this.options.keeps ? places * this.#keptBytes(run) : 0;
    return bytes <= mostKeptBytes(handle, run.settings) ? bytes : 0;
  }

  async #tableFor(run: Run, handle: GpuHandle, places: number): Promise<SharedTable> {
    const { chunkSize } = this.options;
    if (run.settings.keep === "cpu") {
      this.onHost ??= new SharedTable(run, places, chunkSize, undefined);
      return this.onHost;
    }
    const { device } = handle;
    const known = this.onDevices.get(device);
    if (known) return known;
    const bytes = places * this.#keptBytes(run);
    const table = allocateKept(run, handle, { places, count: chunkSize, bytes }).then(
      (kept) => new SharedTable(run, places, chunkSize, kept),
    );
    this.onDevices.set(device, table);
    table.catch(() => this.onDevices.delete(device));
    return table;
  }
}
