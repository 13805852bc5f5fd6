import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll, onTestFinished } from "vitest";

const root = fileURLToPath(new URL("../..", import.meta.url));

export interface Outcome {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Running {
  readonly child: ChildProcessWithoutNullStreams;
  readonly outcome: Promise<Outcome>;
}

export interface Setting {
  readonly env?: NodeJS.ProcessEnv;
  /** A program, with its arguments, that starts the command. */
  readonly under?: readonly string[];
}

/**
 * Builds the command from its sources for the tests of one file, and returns the way to start it in
 * a folder.
 */
export function useCommand(): (
  folder: string,
  args: string | readonly string[],
  setting?: Setting,
) => Running {
  let folder: string;
  beforeAll(async () => {
    // As deep in the repository as dist/cli, so that it finds package.json and the dependencies.
    mkdirSync(join(root, ".cache"), { recursive: true });
    folder = mkdtempSync(join(root, ".cache", "cli-"));
    await build({
      entryPoints: [join(root, "src/cli/main.ts")],
      outdir: folder,
      bundle: true,
      packages: "external",
      platform: "node",
      format: "esm",
    });
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  return (cwd, args, { env, under = [] } = {}) => {
    const [program, ...words] = [
      ...under,
      process.execPath,
      join(folder, "main.js"),
      ...(typeof args === "string" ? args.split(" ").filter(Boolean) : args),
    ];
    const child = spawn(program, words, { cwd, env: { ...process.env, ...env } });
    onTestFinished(() => void child.kill("SIGKILL"));
    const text = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const)
      child[name].setEncoding("utf8").on("data", (piece: string) => (text[name] += piece));
    return {
      child,
      outcome: once(child, "close").then(([status, signal]) => ({ status, signal, ...text })),
    };
  };
}

/** The rows of a result, by column name. */
export function rowsOf(csv: string): Record<string, string>[] {
  const [header, ...rows] = csv
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));
}
