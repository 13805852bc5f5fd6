// Writes the *.generated.ts modules, so that the package needs no loader for shaders, data or its worker.
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

function write(path, declaration) {
  const file = join(root, path);
  const text = `// Written by scripts/embed.js. Do not edit.\n${declaration};\n`;
  if (!existsSync(file) || readFileSync(file, "utf8") !== text) writeFileSync(file, text);
}

/** An object literal from the name of each file in a folder to its transformed text. */
function folderLiteral(folder, extension, transform) {
  const files = readdirSync(join(root, folder)).filter((file) => extname(file) === extension);
  const entries = files
    .sort()
    .map((file) => [
      basename(file, extension),
      transform(readFileSync(join(root, folder, file), "utf8")),
    ]);
  return JSON.stringify(Object.fromEntries(entries), null, 1);
}

/** Without the zeros and spaces that WGSL does not need. One between two operators stays, as in `a - -b` and `> =`. */
const compactWgsl = (wgsl) =>
  wgsl
    .replace(/\s+/g, " ")
    .replace(/(?<=\d\.)0\b|\b0(?=\.\d*[1-9])/g, "")
    .replace(/ ?([(){}[\],;:]) ?/g, "$1")
    .replace(/(?<=\w) (?=[^\w ])|(?<=[^\w ]) (?=\w)/g, "");
/** Gives each function's parameters and locals the first letters that it does not use. No local may shadow a name that its function also means. */
const shortenLocals = (wgsl) =>
  wgsl.replace(/^fn [^\n]*(?:\}$|[^]*?^\})/gm, (text) => {
    const declared = [...text.matchAll(/\b(?:let|var) (\w\w+)|[(,] ?(\w\w+):/g)].map(
      ([, local, parameter]) => local ?? parameter,
    );
    const letters = [..."abcdefghijklmnopqrstuvwxyz"].filter(
      (letter) => !new RegExp(`(?<![.\\w])${letter}\\b`).test(text),
    );
    const short = new Map([...new Set(declared)].map((name, i) => [name, letters[i]]));
    return text.replace(/(?<![.\w]|^fn )\w+/g, (word) => short.get(word) ?? word);
  });
const compactJson = (json) => JSON.stringify(JSON.parse(json));

write(
  "src/backends/gpu/code/shaders.generated.ts",
  `export const shaders = ${folderLiteral("shaders", ".wgsl", (wgsl) => compactWgsl(shortenLocals(wgsl.replace(/ *\/\/.*$/gm, ""))))}`,
);
write(
  "src/problems/data.generated.ts",
  `export const data = ${folderLiteral("src/problems/data", ".json", compactJson)}`,
);

// The first rows of Joe and Kuo's table, which a package carries whole. A row is the degree, the polynomial and the initial numbers.
const SOBOL_DIMENSIONS = 4096;
const directions = readFileSync(
  createRequire(import.meta.url).resolve("sobol/dims21201.txt"),
  "utf8",
)
  .split("\n")
  .slice(1, SOBOL_DIMENSIONS);
write(
  "src/uq/directions.generated.ts",
  `/*! Sobol direction numbers by Stephen Joe and Frances Y. Kuo (2008), under the BSD licence. */
export const directions: string = ${JSON.stringify(directions.map((row) => row.trim().split(/\s+/).slice(1).join(" ")).join("\n"))}`,
);

const worker = buildSync({
  entryPoints: [join(root, "src/schedule/cpu/worker.ts")],
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  write: false,
});
write(
  "src/schedule/cpu/worker.generated.ts",
  `export const workerSource: string = ${JSON.stringify(worker.outputFiles[0].text)}`,
);
