// Translates WGSL as Chrome does. Dawn gives the result only as a log, hence the child process.
import { spawn } from "node:child_process";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import type { Tools } from "./tools.js";

const CHILD = fileURLToPath(new URL("spirv.child.ts", import.meta.url));

/** The module in a log, once the log has all of it: it then defines every name that it uses. */
function wholeModuleIn(log: string): string | undefined {
  const module = /; SPIR-V\n.*OpFunctionEnd/s.exec(log)?.[0];
  if (!module) return undefined;
  const defined = new Set(module.match(/%\w+(?= = )/g));
  return module.match(/%\w+/g)?.every((name) => defined.has(name)) ? module : undefined;
}

/** SPIR-V, as text. */
export async function translate(wgsl: string, { swiftShader }: Tools): Promise<string> {
  // Without stdbuf, the end of the log would wait in the C library's buffer.
  const command = ["-o0", process.execPath, "--import", "tsx", CHILD, swiftShader];
  const child = spawn("stdbuf", command);
  const complaints = text(child.stderr);
  child.stdin.end(wgsl);
  let log = "";
  try {
    for await (const chunk of child.stdout) {
      log += chunk;
      const module = wholeModuleIn(log);
      if (module) return module;
    }
  } finally {
    // SwiftShader would go on to compile the kernel, which can take a minute.
    child.kill("SIGKILL");
  }
  throw new Error(`Dawn did not translate a kernel.\n${await complaints}`);
}
