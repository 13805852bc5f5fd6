// The system's programs that compile a kernel, and what to install if one is missing.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findSwiftShader } from "../../../src/node/swiftshader.js";
import { Unavailable } from "../../harness/unavailable.js";

const DRIVERS = "/usr/share/vulkan/icd.d";
const SOURCE = fileURLToPath(new URL("radv.c", import.meta.url));
const CACHE = fileURLToPath(new URL("../../../.cache/gpu-model", import.meta.url));

export interface Tools {
  /** radv.c, built. */
  readonly compiler: string;
  /** The file that describes RADV to the Vulkan loader. */
  readonly manifest: string;
  /** The folder of the software driver. */
  readonly swiftShader: string;
}

function findManifest(): string | undefined {
  const names = existsSync(DRIVERS) ? readdirSync(DRIVERS) : [];
  const name = names.find((name) => /^radeon_icd(\.x86_64|\.aarch64)?\.json$/.test(name));
  return name && join(DRIVERS, name);
}

function succeeds(program: string, flags: string[], input = ""): boolean {
  return spawnSync(program, flags, { input }).status === 0;
}

function buildCompiler(): string {
  const compiler = join(CACHE, "radv");
  // Another process may be running the last build.
  const draft = `${compiler}-${process.pid}`;
  mkdirSync(CACHE, { recursive: true });
  execFileSync("gcc", [SOURCE, "-o", draft, "-lvulkan"], { stdio: "pipe" });
  renameSync(draft, compiler);
  return compiler;
}

export function findTools(): Tools {
  const manifest = findManifest();
  const swiftShader = findSwiftShader();
  const packages = {
    gcc: succeeds("gcc", ["--version"]),
    "libvulkan-dev": succeeds("gcc", ["-fsyntax-only", "-xc", "-"], "#include <vulkan/vulkan.h>"),
    "mesa-vulkan-drivers": manifest,
    "spirv-tools": succeeds("spirv-as", ["--version"]),
    chromium: swiftShader,
  };
  const missing = Object.entries(packages).flatMap(([name, found]) => (found ? [] : [name]));
  if (!manifest || !swiftShader || missing.length > 0)
    throw new Unavailable(
      "The GPU model needs Mesa's compiler for Radeon cards, and the tools around it. " +
        `On Debian 12: apt-get install ${missing.join(" ")}`,
    );
  return { compiler: buildCompiler(), manifest, swiftShader };
}
