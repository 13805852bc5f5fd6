// One JSON file for each section, so that sections that were run apart make one page.
import { existsSync, readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { join } from "node:path";
import { writeFiles } from "../scripts/pages/markdown.js";

export interface Saved {
  readonly machine: string;
  readonly date: string;
  readonly seconds: number;
  /** The section's figures, or why it was left out. */
  readonly data?: unknown;
  readonly leftOut?: string;
}

export function describeMachine(): string {
  return [
    cpus()[0]?.model.trim() ?? "an unnamed processor",
    `${availableParallelism()} cores`,
    `${Math.round(totalmem() / 2 ** 30)} GiB`,
    type(),
    `Node ${process.versions.node}`,
  ].join(", ");
}

export function save(folder: string, name: string, saved: Saved): void {
  writeFiles(folder, { [`${name}.json`]: `${JSON.stringify(saved, null, 1)}\n` });
}

/** What each of these sections saved last. One that has never run is left out. */
export function load(folder: string, names: readonly string[]): Map<string, Saved> {
  const saved = new Map<string, Saved>();
  for (const name of names) {
    const file = join(folder, `${name}.json`);
    if (existsSync(file)) saved.set(name, JSON.parse(readFileSync(file, "utf8")));
  }
  return saved;
}
