// Translates WGSL as Chrome does. Dawn gives the result only as a log, hence the child process.
import { spawn } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { Tools } from "./tools.js";

const CHILD = fileURLToPath(new URL("spirv.child.ts", import.meta.url));
const POLL_MILLISECONDS = 100;

/** The module in a log, once the log has all of it: it then defines every name that it uses. */
function wholeModuleIn(log: string): string | undefined {
  const module = /; SPIR-V\n.*OpFunctionEnd/s.exec(log)?.[0];
  if (!module) return undefined;
  const defined = new Set(module.match(/%\w+(?= = )/g));
  return module.match(/%\w+/g)?.every((name) => defined.has(name)) ? module : undefined;
}

async function translateVia(logFile: string, wgsl: string, swiftShader: string): Promise<string> {
  // Dawn drops what a full pipe will not take, so the log goes to a file. Without stdbuf, its end
  // would wait in the C library's buffer.
  const command = ["-o0", process.execPath, "--import", "tsx", CHILD, swiftShader];
  const output = openSync(logFile, "w");
  const child = spawn("stdbuf", command, { stdio: ["pipe", output, output] });
  closeSync(output);
  child.stdin?.end(wgsl);
  try {
    for (;;) {
      await setTimeout(POLL_MILLISECONDS);
      const hasEnded = child.exitCode !== null || child.signalCode !== null;
      const log = readFileSync(logFile, "utf8");
      const module = wholeModuleIn(log);
      if (module) return module;
      if (hasEnded) throw new Error(`Dawn did not translate a kernel.\n${log.slice(-2000)}`);
    }
  } finally {
    // SwiftShader would go on to compile the kernel, which can take a minute.
    child.kill("SIGKILL");
  }
}

/** SPIR-V, as text. */
export async function translate(wgsl: string, { swiftShader }: Tools): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "blendode-spirv-"));
  try {
    return await translateVia(join(folder, "log"), wgsl, swiftShader);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
