// Compiles a peer's driver for a model.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const CACHE = join(HERE, "../../.cache/peers");

export const OPTIMISATION = ["-O3", "-march=native"];
const FLAGS = [...OPTIMISATION, "-fno-math-errno", "-fopenmp-simd"];

export interface Recipe {
  /** The peer's folder, which has driver.c. */
  readonly peer: string;
  /** The text of model.h, which that includes. */
  readonly modelCode: string;
  /** Further arguments of the compiler, such as libraries. */
  readonly more?: readonly string[];
}

export function compiles(source: string): boolean {
  return spawnSync("gcc", ["-fsyntax-only", "-xc", "-"], { input: source }).status === 0;
}

function sourcesIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => /\.[ch]$/.test(name));
  return names.map((name) => readFileSync(join(folder, name), "utf8"));
}

/** The path of the driver, which is compiled unless the cache has it. */
export function buildDriver({ peer, modelCode, more = [] }: Recipe): string {
  const sources = [HERE, join(HERE, peer)].map(sourcesIn);
  // The processor counts, because of -march=native.
  const inputs = [modelCode, sources, FLAGS, more, cpus()[0]?.model];
  const hash = createHash("sha256").update(JSON.stringify(inputs)).digest("hex");
  const folder = join(CACHE, hash.slice(0, 16));
  const driver = join(folder, "driver");
  if (existsSync(driver)) return driver;

  mkdirSync(folder, { recursive: true });
  // Files appear whole or not at all, so that an interrupted or a concurrent build cannot spoil
  // the cache.
  const draft = join(folder, `draft-${process.pid}`);
  writeFileSync(draft, modelCode);
  renameSync(draft, join(folder, "model.h"));
  const main = join(HERE, peer, "driver.c");
  execFileSync("gcc", [...FLAGS, `-I${folder}`, main, "-o", draft, ...more, "-lm"], {
    stdio: "pipe",
    encoding: "utf8",
  });
  renameSync(draft, driver);
  return driver;
}
