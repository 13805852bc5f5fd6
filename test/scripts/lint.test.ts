import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ESLint } from "eslint";
import { describe, expect, onTestFinished, test } from "vitest";
import { root } from "../support/paths.js";

describe("ESLint", () => {
  const eslint = new ESLint({ cwd: root });
  async function complaints(file: string, text: string) {
    const [{ messages }] = await eslint.lintText(text, { filePath: join(root, file) });
    return messages.map(({ message }) => message);
  }

  test("finds a cycle that only types go round", async () => {
    const text = 'export type { Rung } from "./rung.js";\n';
    expect(await complaints("src/job/precision.ts", text)).toEqual([
      "This import leads back here: src/job/rung.ts → src/job/precision.ts.",
    ]);
    expect(await complaints("src/job/outcome.ts", text)).toEqual([]);
  });

  test("finds an import from a later layer, and one of Node's in the core", async () => {
    const text = 'export type { Run } from "../schedule/run.js";\nexport * from "node:fs";\n';
    expect(await complaints("src/step/new.ts", text)).toEqual([
      expect.stringContaining("Imports point one way"),
      expect.stringContaining("must bundle for a browser"),
    ]);
    expect(await complaints("src/cli/new.ts", text)).toEqual([]);
  });
});

test("the check of widths names each long line of WGSL, C and comments", () => {
  const cwd = mkdtempSync(join(tmpdir(), "blendode-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  cpSync(join(root, ".prettierrc.json"), join(cwd, ".prettierrc.json"));
  for (const folder of ["src", "shaders", "bench", "scripts", "examples", "test"])
    mkdirSync(join(cwd, folder));
  writeFileSync(join(cwd, "src/a.ts"), `${"x".repeat(120)}\n// ${"x".repeat(98)}\n`);
  writeFileSync(join(cwd, "shaders/a.wgsl"), `${"γ".repeat(100)}\n${"x".repeat(101)}\n`);
  writeFileSync(join(cwd, "bench/a.c"), "x".repeat(101));

  const script = join(root, "scripts/lint/width.js");
  const { status, stderr } = spawnSync(process.execPath, [script], { cwd, encoding: "utf8" });
  expect(stderr.match(/a\.\w+:\d+/g)).toEqual(["a.ts:2", "a.wgsl:2", "a.c:1"]);
  expect(status).toBe(1);
});
