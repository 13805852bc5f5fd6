// A checkpoint folder. Processes share it without locks: a chunk's content follows from its index,
// and appears at once.
import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { explainSystemError, errorCode } from "../io/system-error.js";
import { InputError } from "../model/errors.js";
import type { Chunk } from "../uq/types.js";
import { formatChunk, parseChunk } from "./chunk-file.js";
import { removeAbandonedDrafts, writeDurably } from "./durable.js";
import { readEarlier, stillServes, writeEarlier } from "./extension.js";
import {
  type Manifest,
  type StudyDefinition,
  hashOf,
  manifestPath,
  readManifest,
  writeManifest,
} from "./manifest.js";

/** Shared file systems slow down on folders with many more files. */
const CHUNKS_IN_A_FOLDER = 1000;

export type ChunkReading =
  { readonly chunk: Chunk; readonly version: string } | "missing" | "damaged";

/**
 * Without this, a folder that has lost its manifest would have its chunks replaced by another
 * study's.
 */
function holdsOtherChunks(folder: string, definition: StudyDefinition): boolean {
  const chunks = join(folder, "chunks");
  if (!existsSync(chunks)) return false;
  const hash = hashOf(definition);
  const own = [hash, ...readEarlier(folder, hash)];
  for (const name of readdirSync(chunks, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".chunk")) continue;
    const found = parseChunk(readFileSync(join(chunks, name)));
    if (found) return !own.includes(found.study);
  }
  return false;
}

export class Store {
  private readonly earlier: readonly string[];

  private constructor(
    readonly folder: string,
    /** Names the folder in errors. */
    readonly place: string,
    readonly manifest: Manifest,
  ) {
    this.earlier = readEarlier(folder, manifest.hash);
  }

  /** Undefined if no study has been started there. */
  static open(folder: string, place: string): Store | undefined {
    try {
      if (folder === "" || statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false)
        throw new InputError(place, "is not a folder.");
      return existsSync(manifestPath(folder))
        ? new Store(folder, place, readManifest(folder, place))
        : undefined;
    } catch (error) {
      throw explainSystemError(error, place, "cannot be read");
    }
  }

  /** Another process may get there first, so the caller must check whose study the store has. */
  static create(
    folder: string,
    place: string,
    definition: StudyDefinition,
    version: string,
  ): Store {
    try {
      if (holdsOtherChunks(folder, definition) && !existsSync(manifestPath(folder)))
        throw new InputError(
          place,
          "has no manifest, but holds the chunks of a different study. Choose another folder.",
        );
      return new Store(folder, place, writeManifest(folder, place, definition, version));
    } catch (error) {
      throw explainSystemError(error, place, "cannot be written");
    }
  }

  /** Makes the folder that of the same study with more samples. */
  extendedTo(definition: StudyDefinition, version: string): Store {
    const { folder, place, manifest, earlier } = this;
    return this.#change("cannot be written", () => {
      // First, so that a crash in between leaves the smaller study whole.
      writeEarlier(folder, hashOf(definition), [...earlier, manifest.hash]);
      return new Store(folder, place, writeManifest(folder, place, definition, version, true));
    });
  }

  #pathOf(index: number): string {
    const subfolder = String(Math.floor(index / CHUNKS_IN_A_FOLDER));
    return join(this.folder, "chunks", subfolder, `${index}.chunk`);
  }

  /**
   * Changes the folder. If the system refuses, the message says `failure`, and that no work is
   * lost.
   */
  #change<T>(failure: string, action: () => T): T {
    try {
      return action();
    } catch (error) {
      const explained = explainSystemError(error, this.place, failure);
      if (!(explained instanceof InputError)) throw explained;
      throw new InputError(
        explained.place,
        `${explained.reason} The chunks that were stored are safe. ` +
          "Once that is put right, the same command goes on from them.",
      );
    }
  }

  /** Whether there is a file for the chunk, sound or not. */
  has(index: number): boolean {
    return existsSync(this.#pathOf(index));
  }

  async read(index: number): Promise<ChunkReading> {
    try {
      const found = parseChunk(await readFile(this.#pathOf(index)));
      if (found?.index !== index) return "damaged";
      if (found.study === this.manifest.hash) return found;
      if (!this.earlier.includes(found.study)) return "damaged";
      return stillServes(found.chunk, index, this.manifest.plan) ? found : "missing";
    } catch (error) {
      if (errorCode(error) === "ENOENT") return "missing";
      if (errorCode(error) === "EIO") return "damaged";
      throw explainSystemError(error, this.place, `chunk ${index} cannot be read`);
    }
  }

  write(chunk: Chunk, version: string): void {
    const index = chunk.first / this.manifest.plan.study.chunkSize;
    const content = formatChunk({ study: this.manifest.hash, index, version }, chunk);
    this.#change(`chunk ${index} cannot be stored`, () =>
      writeDurably(this.#pathOf(index), content),
    );
  }

  /** Every chunk, in order and one at a time. */
  async *chunks(): AsyncGenerator<Chunk> {
    for (let index = 0; index < this.manifest.plan.chunks; index++) {
      const found = await this.read(index);
      if (typeof found === "string")
        throw new InputError(
          this.place,
          `chunk ${index} is now ${found}. Run the study's command again to solve it.`,
        );
      yield found.chunk;
    }
  }

  /** How many shards the study was last cut into. It serves only to name those that are missing. */
  get shards(): number {
    const path = join(this.folder, "shards");
    const count = existsSync(path) ? Number(readFileSync(path, "utf8")) : 1;
    return Number.isSafeInteger(count) && count > 0 ? count : 1;
  }

  set shards(count: number) {
    if (count !== this.shards)
      this.#change("cannot be written", () =>
        writeDurably(join(this.folder, "shards"), [`${count}\n`]),
      );
  }

  removeAbandonedDrafts(): void {
    this.#change("cannot be written", () => {
      removeAbandonedDrafts(this.folder);
      for (let index = 0; index < this.manifest.plan.chunks; index += CHUNKS_IN_A_FOLDER)
        removeAbandonedDrafts(dirname(this.#pathOf(index)));
    });
  }
}
