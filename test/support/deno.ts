import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { withSoftwareDriver } from "./driver.js";
import { findRuntime, OFFLINE } from "./runtimes.js";
import type { Host } from "./shared-page.js";

/** Deno with its own WebGPU, running deno.page.ts. A call and its outcome are a line each. */
export const openInDeno: Host = async (origin, log) => {
  const command = findRuntime("deno");
  // Deno would otherwise keep the modules, and serve them to a later run on the same port.
  const cache = mkdtempSync(join(tmpdir(), "blendode-deno-"));
  const flags = ["--no-config", "--unstable-webgpu", `--allow-import=${new URL(origin).host}`];
  const deno = spawn(command, ["run", "--quiet", ...flags, `${origin}/test/support/deno.page.ts`], {
    env: { ...withSoftwareDriver(), ...OFFLINE, DENO_DIR: cache },
  });
  const ended = once(deno, "close").finally(() => rmSync(cache, { recursive: true, force: true }));
  const outcomes = createInterface(deno.stdout)[Symbol.asyncIterator]();
  createInterface(deno.stderr).on("line", log);
  deno.stdin.on("error", (error) => log(String(error)));
  return {
    async answer(request) {
      deno.stdin.write(`${request}\n`);
      const { done, value } = await outcomes.next();
      if (done) throw new Error(`Deno ended: ${(await ended).join(" ")}`);
      return value;
    },
    async close() {
      deno.stdin.end();
      await ended;
    },
  };
};
