// A folder of its own for each test, and the command run in it.
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, beforeEach, expect } from "vitest";
import { type Setting, useCommand } from "../cli/command.js";

type Args = string | readonly string[];

export function useWorkspace() {
  const startIn = useCommand();
  let folder: string;
  beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "blendode-"))));
  afterEach(() => rmSync(folder, { recursive: true, force: true }));

  const path = (...names: string[]) => join(folder, ...names);
  const start = (args: Args, setting?: Setting) => startIn(folder, args, setting);
  return {
    path,
    start,
    text: (name: string) => readFileSync(path(name), "utf8"),

    /** Runs the command to its end, and insists on its exit status. */
    async run(args: Args, status = 0, setting?: Setting) {
      const outcome = await start(args, setting).outcome;
      expect(outcome.status, outcome.stderr).toBe(status);
      return outcome;
    },

    /** The chunks that have a file in a checkpoint folder. */
    stored(name: string): number[] {
      try {
        return readdirSync(path(name, "chunks/0"))
          .filter((file) => file.endsWith(".chunk"))
          .map((file) => parseInt(file))
          .sort((a, b) => a - b);
      } catch {
        return [];
      }
    },
  };
}

/** The limit only keeps a fault from hanging the run. */
export async function until(what: string, holds: () => boolean, pause = 2): Promise<void> {
  const end = performance.now() + 240_000;
  while (!holds()) {
    if (performance.now() > end) throw new Error(`Gave up waiting for ${what}.`);
    await setTimeout(pause);
  }
}
