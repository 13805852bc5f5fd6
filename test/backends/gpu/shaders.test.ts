import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { shaders } from "../../../src/backends/gpu/code/shaders.generated.js";
import { reduceShader } from "../../../src/uq/reduce.generated.js";
import { root } from "../../support/paths.js";

const folder = join(root, "shaders");
const texts = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".wgsl"))
  .map((path) => readFileSync(join(folder, path), "utf8"));

test("every shader is embedded line for line as it is written, but for its comments", () => {
  const codeOf = (line: string) => line.split("//")[0].trimEnd();
  const codes = texts.map((text) => text.split("\n").map(codeOf).join("\n"));
  expect([...Object.values(shaders), reduceShader].sort()).toEqual(codes.sort());
});

test("the shader that only studies need is not in the core's bundle", async () => {
  const { outputFiles } = await build({
    entryPoints: [join(root, "src/index.ts")],
    bundle: true,
    format: "esm",
    write: false,
  });
  const [{ text }] = outputFiles;
  expect(text.includes("fn residualAndBlend(")).toBe(true);
  expect(reduceShader).toContain("fn tally(");
  expect(text.includes("fn tally(")).toBe(false);
});
