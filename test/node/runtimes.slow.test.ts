// Whole programs under Deno and Bun. The shared tests of behaviour have a project of their own.
import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { buildSync } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { withSoftwareDriver } from "../support/driver.js";
import { ENTRIES } from "../support/entries.js";
import { root } from "../support/paths.js";
import { findRuntime, OFFLINE } from "../support/runtimes.js";

const DRIVERS = "/usr/share/vulkan/icd.d";
const DENO = ["run", "--no-config", "--unstable-webgpu", "--allow-env", "--allow-read"];
const DENO_WITH_ADDONS = [...DENO, "--allow-sys", "--allow-ffi", "--node-modules-dir=manual"];

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

const script = (name: string) => readFileSync(join(root, `test/node/${name}.script.ts`), "utf8");

/** One module in a folder of its own, beside the repository's packages or beside none. */
function bundled(contents: string, withPackages = false): string {
  const folder = mkdtempSync(join(tmpdir(), "blendode-"));
  folders.push(folder);
  if (withPackages) symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
  const outfile = join(folder, "main.mjs");
  buildSync({
    stdin: { contents, loader: "ts", resolveDir: join(root, "test/node") },
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    alias: { blendode: ENTRIES.blendode.browser },
    external: ["webgpu"],
  });
  return outfile;
}

async function run(runtime: "deno" | "bun", flags: string[], file: string, env = process.env) {
  const { stdout } = await promisify(execFile)(findRuntime(runtime), [...flags, file], {
    cwd: join(file, ".."),
    env: { ...env, ...OFFLINE },
  });
  return stdout.trim();
}

const isSmall = expect.toSatisfy((error: number) => error < 2e-4);

test("Deno runs the example in apps.md, even once the adapter has been collected", async () => {
  const page = readFileSync(join(root, "docs/apps.md"), "utf8");
  const example = /^```js browser\n([^]*?)^```$/m.exec(page)![1];
  const collect =
    "for (let n = 0; n < 3; n++) { gc(); await new Promise((go) => setTimeout(go)); }";
  const collecting = example.replace(/^const model/m, `${collect}\n$&`);
  expect(collecting).toContain(collect);
  const flags = [...DENO, "--v8-flags=--expose-gc"];
  expect(await run("deno", flags, bundled(collecting), withSoftwareDriver())).toBe("drawn");
});

test.each([
  ["Deno with the webgpu package", "deno", DENO_WITH_ADDONS, true],
  ["Deno without it", "deno", [...DENO, "--allow-sys"], false],
  ["Bun", "bun", ["--no-install"], true],
] as const)("%s finds a driver and starts workers", async (_, runtime, flags, withPackages) => {
  const file = bundled(script("runtimes"), withPackages);
  expect(JSON.parse(await run(runtime, [...flags], file))).toMatchObject([
    { precisions: { f32: 2000 }, error: isSmall },
    { precisions: { f64: 2000 }, error: isSmall, notes: [] },
  ]);
});

test("lavapipe is refused by the self-test, and would be caught in a round too", async () => {
  const manifest = readdirSync(DRIVERS).find((name) => name.startsWith("lvp_icd"))!;
  // Without its optimiser it compiles in seconds.
  const env = { ...process.env, VK_DRIVER_FILES: join(DRIVERS, manifest), GALLIVM_PERF: "nopt" };
  const rescued = {
    precisions: { f64: 1 },
    notes: expect.arrayContaining([expect.stringContaining("ends long loops early")]),
    error: isSmall,
  };
  const printed = await run("deno", DENO, bundled(script("lavapipe")), env);
  expect(JSON.parse(printed)).toMatchObject([
    { ...rescued, ranKernels: false },
    { ...rescued, ranKernels: true },
  ]);
});
