// Writes the *.generated.ts modules: the shaders, the data and the worker, so that the package
// needs no loader for them, and the storage of members' fields.
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync, transformSync } from "esbuild";
import { slotRowsClass } from "./slot-rows.js";

const root = fileURLToPath(new URL("..", import.meta.url));

/** How many of the dimensions in Joe and Kuo's table a study can use. */
const SOBOL_DIMENSIONS = 4096;
const SOBOL_CREDIT =
  "/*! Sobol direction numbers by Stephen Joe and Frances Y. Kuo (2008), " +
  "under the BSD licence. */";

/** Leaves a file alone if it is up to date, so that nothing that watches it is disturbed. */
function write(path, declaration) {
  const file = join(root, path);
  const text = `// Written by scripts/embed.js. Do not edit.\n${declaration};\n`;
  if (!existsSync(file) || readFileSync(file, "utf8") !== text) writeFileSync(file, text);
}

const literal = (value) => JSON.stringify(value, null, 1);

/** The text of each file below a folder, by its path from there without the extension. */
function textsIn(folder, extension) {
  const paths = readdirSync(join(root, folder), { recursive: true });
  const texts = {};
  for (const path of paths.filter((path) => path.endsWith(extension)).sort()) {
    const name = path.slice(0, -extension.length).replaceAll(sep, "/");
    texts[name] = readFileSync(join(root, folder, path), "utf8");
  }
  return texts;
}

/**
 * They go in line for line as they are written, so that a compiler's message shows the real source.
 * Only their comments are left out, to keep the bundle small.
 */
function embedShaders() {
  const texts = textsIn("shaders", ".wgsl");
  for (const [name, text] of Object.entries(texts)) texts[name] = text.replace(/ *\/\/.*/g, "");
  // Only studies need this one, so it has a module of its own, which the core does not import.
  const { "output/reduce": reduce, ...core } = texts;
  write("src/backends/gpu/code/shaders.generated.ts", `export const shaders = ${literal(core)}`);
  write("src/uq/reduce.generated.ts", `export const reduceShader: string = ${literal(reduce)}`);
}

function embedProblems() {
  const data = textsIn("src/problems/data", ".json");
  for (const [name, json] of Object.entries(data)) data[name] = JSON.stringify(JSON.parse(json));
  write("src/problems/data.generated.ts", `export const data = ${literal(data)}`);
}

/** The table has a heading, and then a row for each dimension from the second on. */
function embedSobolDirections() {
  const file = createRequire(import.meta.url).resolve("sobol/dims21201.txt");
  const rows = readFileSync(file, "utf8").split("\n").slice(1, SOBOL_DIMENSIONS);
  // What follows a row's own number is the degree, the polynomial and the initial numbers.
  const withoutNumber = (row) => row.trim().split(/\s+/).slice(1).join(" ");
  const directions = rows.map(withoutNumber).join("\n");
  write(
    "src/uq/directions.generated.ts",
    `${SOBOL_CREDIT}\nexport const directions: string = ${literal(directions)}`,
  );
}

async function writeSlotRows() {
  const source = readFileSync(join(root, "src/member/fields.ts"), "utf8");
  const { code } = transformSync(source, { loader: "ts" });
  const fields = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  write("src/member/slot-rows.generated.ts", slotRowsClass(fields));
}

function embedWorker() {
  const { outputFiles } = buildSync({
    entryPoints: [join(root, "src/schedule/cpu/worker.ts")],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    write: false,
  });
  write(
    "src/schedule/cpu/worker.generated.ts",
    `export const workerSource: string = ${literal(outputFiles[0].text)}`,
  );
}

embedShaders();
embedProblems();
embedSobolDirections();
await writeSlotRows();
embedWorker();
